#include <set>

#include <fmt/format.h>

#include "analysis/dependencies.hpp"
#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "model/queues.hpp"
#include "model/states.hpp"
#include "rhi/findings.hpp"
#include "rhi/messages/command_phrases.hpp"
#include "rhi/static_checks.hpp"
#include "sync/vulkan_commands.hpp"

namespace fgsim::rhi {
namespace {

std::string why_live(const Frame& frame, const Liveness& liveness) {
    if (liveness.reason == LivenessReason::SideEffect) {
        return frame.recording ? "the frame is a recording" : "it has a side effect";
    }
    if (liveness.reason == LivenessReason::Pinned) {
        return "it is pinned";
    }
    const std::string resource = quote(frame.resources[liveness.resource].name);
    if (liveness.reason == LivenessReason::WritesOutput) {
        return fmt::format("it writes {}, which outlives the frame", resource);
    }
    return fmt::format("pass {} reads {} from it{}", quote(frame.passes[liveness.reader].name), resource,
                       liveness.reason == LivenessReason::Read ? "" : " a frame later");
}

Diagnostic describe_illegal_run(const IndexedPlan& indexed, CommandId id, const Pass& pass, QueueKind needs) {
    const QueueKind kind = indexed.queue_kind(id);
    const std::string help = "move it to " + queue_name(indexed, queue_of_kind(indexed.device, needs));
    for (const Use& use : can_run(kind, queue_kind_for(pass.type)) ? std::span(pass.uses) : std::span<const Use>()) {
        if (const auto limit = vulkan::queue_limit(indexed.frame, pass, use, indexed.device.api);
            !can_run(kind, limit.needs)) {
            return diagnostic_at(indexed, id,
                                 fmt::format("{} is on a {} queue, which cannot {} {}", describe_command(indexed, id),
                                             keyword(kind), limit.verb,
                                             quote(indexed.frame.resources[use.resource].name)),
                                 limit.rule.empty() ? help : fmt::format("{}; {}", help, limit.rule));
        }
    }
    return diagnostic_at(indexed, id,
                         fmt::format("{} is a {} pass, which a {} queue cannot run", describe_command(indexed, id),
                                     keyword(pass.type), keyword(kind)),
                         help);
}

void check_run(const IndexedPlan& indexed, CommandId id, PassId pass, DiagnosticCollector& collector) {
    if (const CommandId first = indexed.run_of(pass); first != id) {
        collector.report(Code::DuplicatePass, [&] {
            Diagnostic result = diagnostic_at(
                indexed, id,
                fmt::format("{} also runs at {}", describe_command(indexed, id), describe_position(indexed, first)),
                "run it once; work that is done twice is two passes in the frame");
            add_note_at(result, indexed, first, "it runs here too");
            return result;
        });
    }
    if (const QueueKind needs = indexed.analysis.passes[pass].needs; !can_run(indexed.queue_kind(id), needs)) {
        collector.report(Code::IllegalQueue,
                         [&] { return describe_illegal_run(indexed, id, indexed.frame.passes[pass], needs); });
    }
}

/// Vulkan ignores the destination of a release and the source of an acquire. In D3D12 the release does all the work.
StateSet needed_states(const IndexedPlan& indexed, const Barrier& barrier) {
    if (indexed.has_d3d12_rules()) {
        return barrier.acquire.valid() ? StateSet() : barrier.from | barrier.to;
    }
    return (barrier.acquire.valid() ? StateSet() : barrier.from) | (barrier.release.valid() ? StateSet() : barrier.to);
}

/// In Vulkan and D3D12, any GPU queue can transition an image for presentation. D3D12's resource barriers have one flag
/// for `uniform` and `vertex`.
StateSet supported_states(const IndexedPlan& indexed, CommandId id) {
    StateSet states = allowed_states(indexed.queue_kind(id));
    if (indexed.device.api == Api::D3d12 && states.includes(State::Uniform)) {
        states |= State::Vertex;
    }
    return indexed.device.api != Api::Generic && !states.empty() ? states | State::Present : states;
}

void check_barrier(const IndexedPlan& indexed, CommandId id, const Barrier& barrier, DiagnosticCollector& collector) {
    const StateSet states = needed_states(indexed, barrier);
    const QueueKind kind = indexed.queue_kind(id);
    if (supported_states(indexed, id).includes(states)) {
        return;
    }
    collector.report(Code::IllegalQueue, [&] {
        StateSet unsupported;
        for (const State state : states) {
            unsupported |= supported_states(indexed, id).includes(state) ? StateSet() : state;
        }
        const std::string capable_queue = queue_name(indexed, queue_of_kind(indexed.device, queue_kind_for(states)));
        return diagnostic_at(indexed, id,
                             fmt::format("{} goes from {} to {}, but a {} queue does not support {}",
                                         describe_command(indexed, id), describe(barrier.from), describe(barrier.to),
                                         keyword(kind), describe(unsupported)),
                             fmt::format("move the barrier to {}, {}", capable_queue,
                                         supported_states(indexed, id).includes(barrier.from)
                                             ? "after a wait for this queue"
                                             : "before a signal that this queue waits for"));
    });
}

} // namespace

bool is_supported_by_queue(const IndexedPlan& indexed, CommandId id) {
    if (const auto* run = indexed.as<RunPass>(id)) {
        return can_run(indexed.queue_kind(id), indexed.analysis.passes[run->pass].needs);
    }
    const auto* barrier = indexed.as<Barrier>(id);
    return barrier == nullptr || supported_states(indexed, id).includes(needed_states(indexed, *barrier));
}

void check_commands(const IndexedPlan& indexed, DiagnosticCollector& collector) {
    for (const CommandId id : indexed.ids()) {
        if (const auto* run = indexed.as<RunPass>(id)) {
            check_run(indexed, id, run->pass, collector);
        } else if (const auto* barrier = indexed.as<Barrier>(id)) {
            check_barrier(indexed, id, *barrier, collector);
        }
    }
    for (const PassId id : indexed.frame.passes.ids()) {
        const Liveness& liveness = indexed.analysis.passes[id].liveness;
        if (liveness.live() && !indexed.run_of(id).valid()) {
            collector.report(Code::MissingPass, [&] {
                const Pass& pass = indexed.frame.passes[id];
                return Diagnostic{.message = fmt::format("the plan never runs pass {}, which is live: {}",
                                                         quote(pass.name), why_live(indexed.frame, liveness)),
                                  .location = indexed.plan.location,
                                  .help = "add it to a queue, or disable it in the frame",
                                  .notes = {{"it is declared here", pass.location}},
                                  .passes = {id}};
            });
        }
    }
}

void check_after(const IndexedPlan& indexed, HappensBefore& happens_before, Findings& findings) {
    const auto run_of = [&indexed](PassId pass) { return CommandInstance{0, indexed.run_of(pass)}; };
    const auto queue_of = [&indexed](PassId pass) { return indexed.queue(indexed.run_of(pass)); };
    const auto is_ordered = [&](PassId earlier, PassId later) {
        return queue_of(earlier) == queue_of(later) ? run_of(earlier) < run_of(later)
                                                    : happens_before.fenced(run_of(earlier), run_of(later)) &&
                                                          happens_before.require_fence(run_of(earlier), run_of(later));
    };
    const Frame& frame = indexed.frame;
    PassSet running;
    for (const PassId id : frame.passes.ids()) {
        running.add(frame.passes[id].enabled && run_of(id).valid());
        for (const After& after : frame.passes[id].after) {
            // An `after` that names a culled pass is optional. If the plan does honor it, `is_ordered` records the wait
            // as required, so it is not reported as redundant.
            if (run_of(id).valid() && run_of(after.pass).valid() && !is_ordered(after.pass, id) &&
                indexed.analysis.passes[after.pass].liveness.live()) {
                findings.add({.fault = PlanFault::After, .at = run_of(id), .other = run_of(after.pass)});
            }
        }
    }
    // A misplaced pinned pass is out of order with many others, and is reported once for each of their queues.
    std::set<std::pair<PassId, QueueId>> reported;
    for (const auto& [earlier, later] : pinned_orderings(frame, running)) {
        const auto [pinned, other] = frame.passes[later].pinned ? std::pair(later, earlier) : std::pair(earlier, later);
        if (!is_ordered(earlier, later) && reported.emplace(pinned, queue_of(other)).second) {
            findings.add({.fault = PlanFault::After, .at = run_of(later), .other = run_of(earlier)});
        }
    }
}

} // namespace fgsim::rhi
