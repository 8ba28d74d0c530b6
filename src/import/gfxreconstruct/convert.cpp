#include "import/gfxreconstruct/convert.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "import/gfxreconstruct/contents.hpp"
#include "import/unique_names.hpp"
#include "support/text.hpp"

namespace fgsim::gfxr {
namespace {

ResourceId add_resource(Draft& draft, const Object& object, UniqueNames& names) {
    Resource resource = object.resource;
    if (resource.name.empty()) {
        resource.name = object.swapchain ? "Swapchain" : (resource.format ? "Image" : "Buffer");
    }
    resource.name = names.take(resource.name);
    const ResourceId id = draft.frame().resources.add(std::move(resource));
    if (!object.unknown_format.empty()) {
        draft.assume(id, fmt::format("rgba8_unorm stands for {}, which fgsim lacks", quote(object.unknown_format)));
    }
    if (!object.resource.bytes && !object.swapchain) {
        draft.assume(id, "its texels are tightly packed, as the capture does not measure it");
    }
    return id;
}

ResourceIds add_resources(Draft& draft, const Activity& activity, const Objects& objects) {
    ResourceIds ids;
    UniqueNames names(' ');
    const auto add = [&](Handle handle) {
        if (!ids.contains(handle)) {
            ids[handle] = add_resource(draft, objects[handle], names);
        }
    };
    for (const Work& work : activity.works) {
        for (const Touch& touch : work.touches) {
            add(touch.region.object);
        }
    }
    std::ranges::for_each(activity.presented, add);
    return ids;
}

void add_pass(Draft& draft, const Work& work, UniqueNames& names, Contents& contents) {
    Pass pass{.name = names.take(work.labels.empty() ? work.command : work.labels.back()), .type = work.type};
    if (!work.labels.empty()) {
        pass.scope = fmt::format("{}", fmt::join(work.labels.begin(), work.labels.end() - 1, "/"));
    }
    const PassId id = draft.frame().passes.add(std::move(pass));
    contents.add_uses(id, work);
    Pass& added = draft.frame().passes[id];
    if (!work.unseen.empty()) {
        added.side_effect = true;
        draft.assume(id, "it uses all of the frame's resources that fit its layout, and has a side effect, as the "
                         "capture lacks the contents of descriptor templates and descriptor buffers");
    } else if (std::ranges::all_of(added.uses, [](const Use& use) { return use.access == Access::Read; })) {
        added.side_effect = true;
        draft.assume(id, "it has a side effect, as the capture shows nothing that it writes");
    }
}

void note_figures(Draft& draft, const Activity& activity, const ResourceIds& ids, const Objects& objects) {
    Bytes bound = 0;
    Bytes allocated = 0;
    std::set<Handle> allocations;
    for (const auto& [handle, id] : ids) {
        if (const Object& object = objects[handle]; object.memory != Handle::Null) {
            bound += resource_bytes(object.resource);
            allocated += allocations.insert(object.memory).second ? objects.memory_of(object).bytes : 0;
        }
    }
    draft.note(fmt::format("Captured: {}, and {} in {}.", pluralize(activity.submits, "submit"),
                           pluralize(activity.barriers, "barrier"), pluralize(activity.barrier_calls, "call")));
    draft.note(fmt::format("Captured: {} bound to these resources, in {} of {} in all.", describe_bytes(bound),
                           pluralize(allocations.size(), "allocation"), describe_bytes(allocated)));
}

} // namespace

void convert(Draft& draft, const Selection& selection, const Objects& objects) {
    const Activity& activity = selection.activity();
    const ResourceIds ids = add_resources(draft, activity, objects);
    note_figures(draft, activity, ids, objects);
    draft.assume("costs are left to be estimated, as a capture holds no times");
    draft.assume("shaders use every descriptor that is bound and in their pipeline's layout");
    if (activity.queues.size() > 1) {
        draft.assume(fmt::format("the work of {} queues runs on the graphics queue, in the order it was submitted",
                                 activity.queues.size()));
    }
    for (const std::string& command : activity.unfollowed) {
        draft.assume(fmt::format("{} does not matter; the importer does not follow what it uses", printable(command)));
    }
    Contents contents(draft, ids, selection, objects);
    UniqueNames names(' ');
    for (const Work& work : activity.works) {
        add_pass(draft, work, names, contents);
    }
    contents.mark_boundaries();
}

} // namespace fgsim::gfxr
