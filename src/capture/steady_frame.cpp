// Turns one frame of an execution into an ordinary frame. `steady_frame` lists the steps, and steady/ has the larger
// ones.
#include "capture/steady_frame.hpp"

#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "capture/steady/asset_groups.hpp"
#include "capture/steady/contents_flow.hpp"
#include "capture/steady/descriptions.hpp"
#include "capture/steady/history_pairs.hpp"
#include "capture/steady/measured_costs.hpp"
#include "model/keywords.hpp"
#include "model/states.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "sync/vulkan_commands.hpp"

namespace fgsim::capture {
namespace {

/// For each pass of the draft, the passes of the execution that it stands for.
using ShownPasses = std::vector<WholePass>;

void add_draft_passes(const Execution& execution, const FrameChoice& choice, const Names& names,
                      const ShownPasses& passes, SteadyDraft& draft) {
    const auto costs = median_costs(execution, choice);
    for (const PassId id : costs.ids()) {
        const PassId first = passes[id.index()].first;
        draft.frame.passes.add({.name = names.passes[first],
                                .type = execution.passes[first].type,
                                .cost = costs[id],
                                .scope = names.scopes[first]});
    }
    draft.passes.resize(passes.size());
    if (std::ranges::any_of(costs, [](const auto& cost) { return cost.has_value(); })) {
        draft.header.note(choice.alike.size() == 1 ? "Costs are the measured times of this one frame."
                                                   : fmt::format("Costs are the medians of the times measured in {}.",
                                                                 pluralize(choice.alike.size(), "frame")));
    } else {
        draft.header.assume("costs are left to be estimated, since the capture holds no times");
    }
}

/// A reason that holds for every pass with an assumed use is given once, above the frame.
void add_tracker_assumptions(const Execution& execution, FrameNumber shown, const ShownPasses& passes,
                             SteadyDraft& draft) {
    for (const std::string& assumption : execution.assumptions) {
        draft.header.assume(assumption);
    }
    for (const auto& [command, count] : tracked_frame(execution, shown).not_followed) {
        draft.header.assume(
            fmt::format("{} does not matter to barriers and costs, since fgsim does not follow it", command));
    }
    IdVector<PassId, std::set<std::string>> reasons(passes.size());
    std::map<std::string, std::size_t> counts;
    std::size_t with_reasons = 0;
    for (const PassId id : reasons.ids()) {
        for (const PassId part : passes[id.index()]) {
            reasons[id].insert(execution.passes[part].assumptions.begin(), execution.passes[part].assumptions.end());
        }
        with_reasons += reasons[id].empty() ? 0U : 1U;
        for (const std::string& reason : reasons[id]) {
            ++counts[reason];
        }
    }
    for (const PassId id : reasons.ids()) {
        for (const std::string& reason : reasons[id]) {
            (with_reasons > 1 && counts[reason] == with_reasons ? draft.header : draft.passes[id]).assume(reason);
        }
    }
}

/// A command with unknown accesses has no pass of its own. Pinning the pass that holds it, or that comes next, keeps
/// every other pass on its own side of the command.
void pin_at_unknown_accesses(const tracker::TrackedFrame& frame, const ShownPasses& passes, SteadyDraft& draft) {
    for (const PassId id : draft.frame.passes.ids()) {
        const WholePass& parts = passes[id.index()];
        const auto found = frame.unknown_accesses.lower_bound(parts.first);
        if (found != frame.unknown_accesses.end() && found->first < parts.limit) {
            draft.frame.passes[id].pinned = true;
            draft.passes[id].assume(
                fmt::format("it is pinned, since fgsim cannot follow {} in it or just before it", found->second));
        }
    }
}

/// Passes ask for a kind of queue, which every device has. Ownership matters only to what several kinds use.
void assign_queue_kinds(const Execution& execution, const ShownPasses& passes, SteadyDraft& draft) {
    std::map<QueueKind, std::set<QueueId>> queues;
    IdVector<ResourceId, std::set<QueueKind>> users(draft.resources.size());
    for (const PassId id : draft.frame.passes.ids()) {
        Pass& pass = draft.frame.passes[id];
        const QueueId queue = execution.passes[passes[id.index()].first].queue;
        QueueKind kind = std::max(execution.queues[queue].kind, queue_kind_for(pass.type));
        for (const Use& use : pass.uses) {
            kind = std::max(kind, vulkan::queue_limit(draft.frame, pass, use, Api::Vulkan).needs);
        }
        pass.queue = keyword(kind);
        queues[kind].insert(queue);
        for (const Use& use : pass.uses) {
            users[use.resource].insert(kind);
        }
    }
    for (const auto& [kind, ids] : queues) {
        if (ids.size() > 1) {
            draft.header.assume(fmt::format("the work of {} queues runs on one {} queue, in the order of submission",
                                            ids.size(), keyword(kind)));
        }
    }
    for (const ResourceId id : users.ids()) {
        if (users[id].size() <= 1) {
            draft.frame.resources[id].sharing = Sharing::Concurrent;
        }
    }
}

Analysis analyze_draft(const SteadyDraft& draft) {
    Device device;
    device.queues.add({.name = "graphics"});
    return analyze(draft.frame, device);
}

/// The program runs every pass, so none may be culled. It is enough to keep the culled passes that no pass reads from.
void keep_every_pass(const Execution& execution, SteadyDraft& draft) {
    const Analysis analysis = analyze_draft(draft);
    IdVector<PassId, bool> is_read(draft.passes.size());
    for (const CellId cell : analysis.flow.current.ids()) {
        for (const CellUse& use : analysis.flow.current[cell]) {
            if (use.needs_contents && use.source.valid()) {
                is_read[use.source] = true;
            }
        }
    }
    for (const PassId id : analysis.passes.ids()) {
        if (analysis.passes[id].liveness.reason != LivenessReason::Culled || is_read[id]) {
            continue;
        }
        Pass& pass = draft.frame.passes[id];
        pass.side_effect = true;
        const auto writes = [](const Use& use) { return use.access != Access::Read; };
        const auto writes_for_host = [&](const Use& use) {
            return writes(use) && is_host_readable(execution, draft.resources[use.resource].sources.front());
        };
        if (std::ranges::any_of(pass.uses, writes_for_host)) {
            draft.passes[id].assume("the host reads what it writes");
        } else {
            draft.passes[id].assume(std::ranges::any_of(pass.uses, writes)
                                        ? "it has a side effect, since the capture shows no reader of what it writes"
                                        : "it has a side effect, since the capture shows nothing that it writes");
        }
    }
}

/// A warning about what the program does, such as an unread write, is no fault of the file.
void allow_program_warnings(SteadyDraft& draft) {
    std::map<Code, std::vector<PassId>> warnings;
    for (const Diagnostic& diagnostic : analyze_draft(draft).diagnostics) {
        if ((diagnostic.code == Code::UnreadWrite || diagnostic.code == Code::ExtentMismatch) &&
            !diagnostic.passes.empty()) {
            warnings[diagnostic.code].push_back(diagnostic.passes.front());
        }
    }
    for (const auto& [code, passes] : warnings) {
        if (passes.size() >= limits::diagnostics) {
            draft.frame.allow.push_back(code);
            continue;
        }
        for (const PassId pass : std::set(passes.begin(), passes.end())) {
            draft.frame.passes[pass].allow.push_back(code);
        }
    }
}

SteadyFrame finish_draft(SteadyDraft draft) {
    SteadyFrame result{.frame = std::move(draft.frame),
                       .comments = {.header = draft.header.lines()},
                       .assumptions = draft.header.assumptions()};
    const auto add = [&result](auto& comments, auto id, const DraftComments& added) {
        if (!added.lines().empty()) {
            comments[id] = added.lines();
            result.assumptions += added.assumptions();
        }
    };
    for (const ResourceId id : draft.resources.ids()) {
        add(result.comments.resources, id, draft.resources[id].comments);
        result.sources.add(std::move(draft.resources[id].sources));
    }
    for (const PassId id : draft.passes.ids()) {
        add(result.comments.passes, id, draft.passes[id]);
    }
    return result;
}

} // namespace

SteadyFrame steady_frame(const Execution& execution, const FrameChoice& choice, const Names& names,
                         std::string_view origin) {
    const ShownPasses passes = whole_passes(execution, choice.shown);
    SteadyDraft draft;
    draft.frame.name = name_from_label(execution.application_name);
    draft.frame.engine = draft.frame.name.empty() ? "Vulkan program" : draft.frame.name;
    draft.header.note(std::string(origin));
    add_draft_passes(execution, choice, names, passes, draft);
    add_tracker_assumptions(execution, choice.shown, passes, draft);
    pin_at_unknown_accesses(tracked_frame(execution, choice.shown), passes, draft);
    const ResourceMap map(execution, choice.shown, names, draft);
    add_uses_and_boundaries(execution, choice, map, draft);
    merge_history_pairs(execution, choice, draft);
    assign_queue_kinds(execution, passes, draft);
    group_assets(execution, Descriptions(execution, choice.last_examined), draft);
    keep_every_pass(execution, draft);
    allow_program_warnings(draft);
    SteadyFrame result = finish_draft(std::move(draft));
    result.measured_time = median_frame_time(execution, choice);
    return result;
}

} // namespace fgsim::capture
