#include "import/gfxreconstruct/frame_converter.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "import/gfxreconstruct/use_builder.hpp"
#include "import/unique_names.hpp"
#include "support/text.hpp"

namespace fgsim::gfxr {
namespace {

ResourceId add_resource(FrameDraft& draft, const CapturedResource& object, UniqueNames& names) {
    Resource resource = object.resource;
    if (resource.name.empty()) {
        resource.name = object.swapchain ? "Swapchain" : (resource.format ? "Image" : "Buffer");
    }
    resource.name = names.take(resource.name);
    const ResourceId id = draft.frame().resources.add(std::move(resource));
    if (!object.unknown_format.empty()) {
        draft.assume(id,
                     fmt::format("rgba8_unorm replaces {}, which fgsim does not know", quote(object.unknown_format)));
    }
    if (!object.resource.bytes && !object.swapchain) {
        draft.assume(id, "its texels are tightly packed, as the capture does not give its size in memory");
    }
    return id;
}

ResourceIds add_resources(FrameDraft& draft, const CapturedFrame& frame, const ResourceTracker& resources) {
    ResourceIds ids;
    UniqueNames names(' ');
    const auto add = [&](Handle handle) {
        if (!ids.contains(handle)) {
            ids[handle] = add_resource(draft, resources[handle], names);
        }
    };
    for (const CapturedPass& captured : frame.passes) {
        for (const CapturedAccess& access : captured.accesses) {
            add(access.region.resource);
        }
    }
    std::ranges::for_each(frame.presented, add);
    return ids;
}

void add_pass(FrameDraft& draft, const CapturedPass& captured, UniqueNames& names, UseBuilder& use_builder) {
    Pass pass{.name = names.take(captured.labels.empty() ? captured.command : captured.labels.back()),
              .type = captured.type};
    if (!captured.labels.empty()) {
        pass.scope = fmt::format("{}", fmt::join(captured.labels.begin(), captured.labels.end() - 1, "/"));
    }
    const PassId id = draft.frame().passes.add(std::move(pass));
    use_builder.add_uses(id, captured);
    Pass& added = draft.frame().passes[id];
    if (!captured.unknown_descriptors.empty()) {
        added.side_effect = true;
        draft.assume(id, "it uses all of the frame's resources that fit its layout, and has a side effect, as the "
                         "capture lacks the contents of descriptor templates and descriptor buffers");
    } else if (std::ranges::all_of(added.uses, [](const Use& use) { return use.access == Access::Read; })) {
        added.side_effect = true;
        draft.assume(id, "it has a side effect, as the capture shows nothing that it writes");
    }
}

void note_capture_totals(FrameDraft& draft, const CapturedFrame& frame, const ResourceIds& ids,
                         const ResourceTracker& resources) {
    Bytes bound = 0;
    Bytes allocated = 0;
    std::set<Handle> allocations;
    for (const auto& [handle, id] : ids) {
        if (const CapturedResource& object = resources[handle]; object.memory != Handle::Null) {
            bound += resource_bytes(object.resource);
            allocated += allocations.insert(object.memory).second ? resources.memory_of(object).bytes : 0;
        }
    }
    draft.note(fmt::format("Captured: {}, and {} in {}.", pluralize(frame.submits, "submit"),
                           pluralize(frame.barriers, "barrier"), pluralize(frame.barrier_calls, "call")));
    draft.note(fmt::format("Captured: {} bound to these resources, in {} of {} in all.", describe_bytes(bound),
                           pluralize(allocations.size(), "allocation"), describe_bytes(allocated)));
}

} // namespace

void convert_frame(FrameDraft& draft, const SelectedFrame& selection, const ResourceTracker& resources) {
    const CapturedFrame& frame = selection.frame();
    const ResourceIds ids = add_resources(draft, frame, resources);
    note_capture_totals(draft, frame, ids, resources);
    draft.assume("costs are left to be estimated, as a capture holds no times");
    draft.assume("shaders use every descriptor that is bound and in their pipeline's layout");
    if (frame.queues.size() > 1) {
        draft.assume(fmt::format("the work of {} queues runs on the graphics queue, in the order it was submitted",
                                 frame.queues.size()));
    }
    for (const std::string& command : frame.untracked_commands) {
        draft.assume(fmt::format("{} does not matter; the importer does not track the resources that it uses",
                                 printable(command)));
    }
    UseBuilder use_builder(draft, ids, selection, resources);
    UniqueNames names(' ');
    for (const CapturedPass& captured : frame.passes) {
        add_pass(draft, captured, names, use_builder);
    }
    use_builder.mark_imports_and_exports();
}

} // namespace fgsim::gfxr
