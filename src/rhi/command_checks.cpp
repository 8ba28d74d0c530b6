#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "model/queues.hpp"
#include "model/states.hpp"
#include "rhi/checks.hpp"
#include "rhi/findings.hpp"
#include "rhi/wording.hpp"

namespace fgsim::rhi {
namespace {

std::string why_live(const Frame& frame, const Liveness& liveness) {
    if (liveness.reason == LivenessReason::SideEffect) {
        return "it has a side effect";
    }
    const std::string resource = quote(frame.resources[liveness.resource].name);
    if (liveness.reason == LivenessReason::WritesOutput) {
        return fmt::format("it writes {}, which outlives the frame", resource);
    }
    return fmt::format("pass {} reads {} from it{}", quote(frame.passes[liveness.reader].name), resource,
                       liveness.reason == LivenessReason::Read ? "" : " a frame later");
}

void check_run(const Program& program, CommandId id, PassId pass, DiagnosticCollector& collector) {
    if (const CommandId first = program.run_of(pass); first != id) {
        collector.report(Code::DuplicatePass, [&] {
            Diagnostic result = at_command(
                program, id, fmt::format("{} also runs at {}", mention(program, id), place_of(program, first)),
                "run it once; work that is done twice is two passes in the frame");
            involve(result, program, first, "it runs here too");
            return result;
        });
    }
    if (const QueueKind needs = program.analysis.passes[pass].needs; program.queue_kind(id) < needs) {
        collector.report(Code::IllegalQueue, [&] {
            const PassType type = program.frame.passes[pass].type;
            return at_command(program, id,
                              fmt::format("{} {}, which a {} queue cannot run", mention(program, id),
                                          program.queue_kind(id) < queue_kind_for(type)
                                              ? fmt::format("is a {} pass", keyword(type))
                                              : "resolves",
                                          keyword(program.queue_kind(id))),
                              "move it to " + queue_name(program, queue_of_kind(program.device, needs)));
        });
    }
}

/// Vulkan ignores the destination of a release and the source of an acquire.
StateSet needed_states(const Barrier& barrier) {
    return (barrier.acquire.valid() ? StateSet() : barrier.from) | (barrier.release.valid() ? StateSet() : barrier.to);
}

void check_barrier(const Program& program, CommandId id, const Barrier& barrier, DiagnosticCollector& collector) {
    const StateSet states = needed_states(barrier);
    const QueueKind kind = program.queue_kind(id);
    if (allowed_states(kind).includes(states)) {
        return;
    }
    collector.report(Code::IllegalQueue, [&] {
        StateSet foreign;
        for (const State state : states) {
            foreign |= allowed_states(kind).includes(state) ? StateSet() : state;
        }
        const std::string able = queue_name(program, queue_of_kind(program.device, queue_kind_for(states)));
        return at_command(program, id,
                          fmt::format("{} goes from {} to {}, but a {} queue does not support {}", mention(program, id),
                                      describe(barrier.from), describe(barrier.to), keyword(kind), describe(foreign)),
                          fmt::format("move the barrier to {}, {}", able,
                                      allowed_states(kind).includes(barrier.from)
                                          ? "after a wait for this queue"
                                          : "before a signal that this queue waits for"));
    });
}

} // namespace

bool fits_queue(const Program& program, CommandId id) {
    if (const auto* run = program.as<RunPass>(id)) {
        return program.queue_kind(id) >= program.analysis.passes[run->pass].needs;
    }
    const auto* barrier = program.as<Barrier>(id);
    return barrier == nullptr || allowed_states(program.queue_kind(id)).includes(needed_states(*barrier));
}

void check_commands(const Program& program, DiagnosticCollector& collector) {
    for (const CommandId id : program.ids()) {
        if (const auto* run = program.as<RunPass>(id)) {
            check_run(program, id, run->pass, collector);
        } else if (const auto* barrier = program.as<Barrier>(id)) {
            check_barrier(program, id, *barrier, collector);
        }
    }
    for (const PassId id : program.frame.passes.ids()) {
        const Liveness& liveness = program.analysis.passes[id].liveness;
        if (liveness.live() && !program.run_of(id).valid()) {
            collector.report(Code::MissingPass, [&] {
                const Pass& pass = program.frame.passes[id];
                return Diagnostic{.message = fmt::format("the plan never runs pass {}, which is live: {}",
                                                         quote(pass.name), why_live(program.frame, liveness)),
                                  .location = program.plan.location,
                                  .help = "add it to a queue, or disable it in the frame",
                                  .notes = {{"it is declared here", pass.location}},
                                  .passes = {id}};
            });
        }
    }
}

void check_after(const Program& program, Timeline& timeline, Findings& findings) {
    for (const PassId id : program.frame.passes.ids()) {
        const Moment later{0, program.run_of(id)};
        for (const After& after : program.frame.passes[id].after) {
            const Moment earlier{0, program.run_of(after.pass)};
            if (!later.valid() || !earlier.valid()) {
                continue;
            }
            const bool same_queue = program.queue(earlier.command) == program.queue(later.command);
            if (same_queue ? earlier < later : timeline.fenced(earlier, later) && timeline.require(earlier, later)) {
                continue;
            }
            // A plan may run a culled pass, and may keep to its order, but need not.
            if (program.analysis.passes[after.pass].liveness.live()) {
                findings.add({.fault = Fault::After, .at = later, .other = earlier});
            }
        }
    }
}

} // namespace fgsim::rhi
