#include "import/raptor/imports_and_exports.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "model/resources.hpp"
#include "model/states.hpp"
#include "support/text.hpp"

namespace fgsim::raptor {
namespace {

void export_outputs(FrameDraft& draft, PassId id, const std::set<ResourceId>& overwritten) {
    Frame& frame = draft.frame();
    std::vector<ResourceId> results;
    for (const Use& use : frame.passes[id].uses) {
        if (use.access != Access::Read && !overwritten.contains(use.resource)) {
            results.push_back(use.resource);
        }
    }
    const auto is_depth = [&](ResourceId each) {
        return frame.resources[each].format && !frame.resources[each].format->is_color();
    };
    if (!std::ranges::all_of(results, is_depth)) {
        std::erase_if(results, is_depth);
    }
    for (const ResourceId result : results) {
        frame.resources[result].export_state = assumed_export_state;
        draft.assume(
            result,
            fmt::format("this is a result of the frame: the graph marks none, and no pass uses the outputs of {}",
                        quote(frame.passes[id].name)));
    }
    if (results.empty()) {
        Pass& pass = frame.passes[id];
        pass.side_effect = true;
        pass.pinned = std::ranges::all_of(pass.uses, [](const Use& use) { return use.access == Access::Read; });
        draft.assume(id, pass.pinned
                             ? "it has a side effect and is pinned: the graph does not say what it writes"
                             : "it has a side effect: the engine runs it, though it has no output that can be used");
    }
}

} // namespace

void import_unproduced(FrameDraft& draft) {
    Frame& frame = draft.frame();
    std::set<ResourceId> seen;
    for (const bool enabled : {true, false}) {
        for (const Pass& pass : frame.passes) {
            for (const Use& use : pass.uses) {
                if (pass.enabled == enabled && seen.insert(use.resource).second && use.access != Access::Write) {
                    Resource& resource = frame.resources[use.resource];
                    resource.import_state = use.state.value_or(default_state(pass.type, use.access, resource));
                    draft.assume(use.resource, "the engine supplies its contents, as no enabled pass produces them");
                }
            }
        }
    }
}

void export_unused_outputs(FrameDraft& draft) {
    Frame& frame = draft.frame();
    // Walk the passes backward. These sets say whether the next use of a resource needs or overwrites its contents.
    std::set<ResourceId> needed;
    std::set<ResourceId> overwritten;
    for (std::size_t index = frame.passes.size(); index-- > 0;) {
        const Pass& pass = frame.passes[PassId(index)];
        const auto is_kept = [&](const Use& use) {
            return use.access != Access::Read &&
                   (needed.contains(use.resource) ||
                    (is_external(frame.resources[use.resource]) && !overwritten.contains(use.resource)));
        };
        if (!pass.enabled) {
            continue;
        }
        if (std::ranges::none_of(pass.uses, is_kept)) {
            export_outputs(draft, PassId(index), overwritten);
        }
        for (const Use& use : pass.uses) {
            const bool replaces = use.access == Access::Write;
            (replaces ? overwritten : needed).insert(use.resource);
            (replaces ? needed : overwritten).erase(use.resource);
        }
    }
}

} // namespace fgsim::raptor
