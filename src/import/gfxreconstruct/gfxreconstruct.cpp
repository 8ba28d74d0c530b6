#include "import/gfxreconstruct/gfxreconstruct.hpp"

#include <fmt/format.h>

#include "import/gfxreconstruct/command_tracker.hpp"
#include "import/gfxreconstruct/convert.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace fgsim::gfxr {
namespace {

struct Capture {
    Replay replay;
    std::optional<Selection> selection;
    std::size_t frames = 0;
    std::size_t presents = 0;
    std::size_t calls = 0;
};

void end_frame(Capture& capture, std::optional<std::uint32_t> wanted, bool presented) {
    Activity activity = capture.replay.take_activity();
    if (!presented && activity.works.empty()) {
        return;
    }
    const std::size_t number = ++capture.frames;
    capture.presents += presented ? 1 : 0;
    // By default, the first frame that has work gives way to the second frame.
    const bool by_default = !activity.works.empty() && (!capture.selection || (number == 2 && presented));
    if (wanted ? number == *wanted : by_default) {
        capture.selection.emplace(number, std::move(activity));
    } else if (capture.selection) {
        capture.selection->follow(activity, capture.replay.objects());
    }
}

void read_capture(Capture& capture, CallReader& reader, std::optional<std::uint32_t> wanted) {
    while (const std::optional<Call> call = reader.next()) {
        ++capture.calls;
        capture.replay.apply(*call);
        if (call->name == "QueuePresent") {
            end_frame(capture, wanted, true);
        }
    }
    end_frame(capture, wanted, false);
}

const Selection& selected(const Capture& capture, std::optional<std::uint32_t> wanted) {
    const auto fault = [](std::string message, std::string help) {
        return BadCapture({.code = Code::BadValue, .message = std::move(message), .help = std::move(help)});
    };
    if (capture.calls == 0) {
        throw fault("the file holds no Vulkan calls", "give the .jsonl file that gfxrecon-convert makes of a capture");
    }
    if (!capture.selection && wanted && capture.frames != 0) {
        throw fault(
            fmt::format("there is no frame {}: the capture has {}", *wanted, pluralize(capture.frames, "frame")),
            "frames count from 1, and each present ends one");
    }
    if (!capture.selection || capture.selection->activity().works.empty()) {
        throw fault(
            fmt::format("{} submits no render pass, dispatch or copy",
                        capture.selection ? fmt::format("frame {}", capture.selection->number()) : "the capture"),
            "capture or choose a frame in which the program draws");
    }
    return *capture.selection;
}

Imported import_frame(CallReader& reader, const std::string& path, std::optional<std::uint32_t> wanted) {
    Capture capture;
    read_capture(capture, reader, wanted);
    const Selection& selection = selected(capture, wanted);
    Draft draft(fmt::format("frame {} of {} in the GFXReconstruct capture {}", selection.number(), capture.frames,
                            quote(file_stem(path))));
    draft.frame().name = file_stem(path);
    convert(draft, selection, capture.replay.objects());
    if (selection.number() > capture.presents) {
        draft.assume(capture.presents == 0 ? "the whole capture is one frame, as it presents nothing"
                                           : "the work after the last present is a whole frame");
    }
    if (capture.replay.uses_addresses()) {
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
    } catch (gfxr::BadCapture& fault) {
        result.diagnostics.push_back(std::move(fault.diagnostic));
    }
    for (Diagnostic& each : result.diagnostics) {
        each.location.source = std::make_shared<const Source>(Source{.path = path});
    }
    return result;
}

} // namespace fgsim
