// Imports one frame of a Vulkan capture. The input is the file that gfxrecon-convert writes, with one JSON line for
// each Vulkan call. A capture has no passes or frame graph, so the importer infers them from the submitted commands.
//
// 1. CallReader parses one line at a time.
// 2. CommandTracker tracks the objects that the calls create, and stores the recorded commands. At each vkQueueSubmit
//    it makes a CapturedPass of each subpass, dispatch and transfer, with the resources that the pass can access.
// 3. Each vkQueuePresentKHR ends a frame. SelectedFrame keeps the wanted one, and notes what later frames do to its
//    resources. The other frames are not kept.
// 4. convert_frame adds the resources and passes, and UseBuilder works out their uses, imports and exports.
//
// Example, with a color image that the program has named Scene:
//
//   vkCmdBeginRendering  Scene, LOAD_OP_CLEAR      the raster pass RenderPass clears and writes Scene
//   vkCmdDraw, vkCmdEndRendering
//   vkCmdBlitImage       Scene to the swapchain    the copy pass BlitImage reads Scene and writes Swapchain
//   vkQueueSubmit, vkQueuePresentKHR               Swapchain is exported in the state `present`
#include "import/gfxreconstruct/gfxreconstruct.hpp"

#include <fmt/format.h>

#include "import/gfxreconstruct/command_tracker.hpp"
#include "import/gfxreconstruct/frame_converter.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace fgsim::gfxr {
namespace {

/// What has been read of the capture so far.
struct CaptureState {
    CommandTracker tracker;
    std::optional<SelectedFrame> selection;
    std::size_t frames = 0;
    std::size_t presents = 0;
    std::size_t calls = 0;
};

void end_frame(CaptureState& capture, std::optional<std::uint32_t> wanted, bool presented) {
    CapturedFrame frame = capture.tracker.take_frame();
    if (!presented && frame.passes.empty()) {
        return;
    }
    const std::size_t number = ++capture.frames;
    capture.presents += presented ? 1 : 0;
    // By default, select the first frame that has a pass, and replace it with frame 2 if that one is presented.
    const bool by_default = !frame.passes.empty() && (!capture.selection || (number == 2 && presented));
    if (wanted ? number == *wanted : by_default) {
        capture.selection.emplace(number, std::move(frame));
    } else if (capture.selection) {
        capture.selection->add_later_frame(frame, capture.tracker.resources());
    }
}

void read_capture(CaptureState& capture, CallReader& reader, std::optional<std::uint32_t> wanted) {
    while (const std::optional<Call> call = reader.next()) {
        ++capture.calls;
        capture.tracker.apply(*call);
        if (call->name == "QueuePresent") {
            end_frame(capture, wanted, true);
        }
    }
    end_frame(capture, wanted, false);
}

const SelectedFrame& require_selected_frame(const CaptureState& capture, std::optional<std::uint32_t> wanted) {
    const auto error = [](std::string message, std::string help) {
        return CaptureError({.code = Code::BadValue, .message = std::move(message), .help = std::move(help)});
    };
    if (capture.calls == 0) {
        throw error("the file holds no Vulkan calls", "give the .jsonl file that gfxrecon-convert makes of a capture");
    }
    if (!capture.selection && wanted && capture.frames != 0) {
        throw error(
            fmt::format("there is no frame {}: the capture has {}", *wanted, pluralize(capture.frames, "frame")),
            "frames count from 1, and each present ends one");
    }
    if (!capture.selection || capture.selection->frame().passes.empty()) {
        throw error(
            fmt::format("{} submits no render pass, dispatch or copy",
                        capture.selection ? fmt::format("frame {}", capture.selection->number()) : "the capture"),
            "capture or choose a frame in which the program draws");
    }
    return *capture.selection;
}

Imported import_frame(CallReader& reader, const std::string& path, std::optional<std::uint32_t> wanted) {
    CaptureState capture;
    read_capture(capture, reader, wanted);
    const SelectedFrame& selection = require_selected_frame(capture, wanted);
    FrameDraft draft(fmt::format("frame {} of {} in the GFXReconstruct capture {}", selection.number(), capture.frames,
                                 quote(file_stem(path))));
    draft.frame().name = file_stem(path);
    convert_frame(draft, selection, capture.tracker.resources());
    if (selection.number() > capture.presents) {
        draft.assume(capture.presents == 0 ? "the whole capture is one frame, as it presents nothing"
                                           : "the work after the last present is a whole frame");
    }
    if (capture.tracker.uses_addresses()) {
        draft.assume("no shader reaches a buffer through its device address, which a capture does not show");
    }
    return draft.finish();
}

} // namespace
} // namespace fgsim::gfxr

namespace fgsim {

Result<Imported> import_gfxreconstruct(std::istream& lines, const std::string& path,
                                       std::optional<std::uint32_t> frame) {
    Result<Imported> result;
    try {
        gfxr::CallReader reader(lines, result.diagnostics);
        result.value = gfxr::import_frame(reader, path, frame);
    } catch (gfxr::CaptureError& error) {
        result.diagnostics.push_back(std::move(error.diagnostic));
    }
    for (Diagnostic& each : result.diagnostics) {
        each.location.source = std::make_shared<const Source>(Source{.path = path});
    }
    return result;
}

} // namespace fgsim
