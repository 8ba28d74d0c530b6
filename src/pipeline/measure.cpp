#include "pipeline/measure.hpp"

#include <algorithm>

#include "model/plan_queries.hpp"
#include "timing/command_kinds.hpp"
#include "timing/limiting_chain.hpp"
#include "timing/simulate.hpp"

namespace fgsim {
namespace {

void count_commands(const Plan& plan, Summary& summary) {
    for (const std::vector<Command>& commands : plan.queues) {
        for (std::size_t index = 0; index < commands.size(); ++index) {
            const Command& command = commands[index];
            for_each_counted_barrier(command, [&summary](ResourceId) { ++summary.barriers; });
            const bool starts_batch = command.as<PipelineBarrier>() != nullptr ||
                                      (is_single_barrier(command) && starts_barrier_batch(commands, index));
            summary.barrier_batches += starts_batch ? 1 : 0;
            summary.waits += is_wait(command) ? 1 : 0;
        }
    }
}

void count_bytes(const Frame& frame, const Analysis& analysis, MeasuredPlan& run) {
    Summary& summary = run.summary;
    // A given plan may place a persistent resource in a heap, whose size then includes it.
    Bytes persistent_outside_heaps = 0;
    for (const ResourceId id : frame.resources.ids()) {
        const Bytes persistent = persistent_bytes(frame, analysis, run, id);
        summary.persistent_bytes += persistent;
        persistent_outside_heaps += is_placed(run.plan, id) ? 0 : persistent;
        if (run.lifetimes[id] && takes_heap_memory(frame.resources[id])) {
            const Bytes bytes = planned_bytes(run.plan, analysis, id);
            summary.transient_bytes += bytes;
            summary.unplaced_bytes += is_placed(run.plan, id) ? 0 : bytes;
        }
    }
    summary.heap_bytes = heap_bytes(run.plan);
    summary.total_bytes = summary.heap_bytes + summary.unplaced_bytes + persistent_outside_heaps;
}

} // namespace

IdVector<ResourceId, std::optional<UseSpan>> find_use_spans(const Analysis& analysis, const Timing& timing) {
    IdVector<ResourceId, std::optional<UseSpan>> spans(analysis.resources.size());
    for (const PassId pass : timing.passes.ids()) {
        if (!timing.passes[pass]) {
            continue;
        }
        const TimeSpan time = timing.passes[pass]->span;
        for (const ResolvedUse& use : analysis.uses[pass]) {
            UseSpan span = spans[use.resource].value_or(UseSpan{pass, pass});
            span.first = time.start < timing.passes[span.first]->span.start ? pass : span.first;
            span.last = time.end >= timing.passes[span.last]->span.end ? pass : span.last;
            spans[use.resource] = span;
        }
    }
    return spans;
}

Bytes planned_bytes(const Plan& plan, const Analysis& analysis, ResourceId id) {
    return plan.resources.has(id) && plan.resources[id].bytes ? *plan.resources[id].bytes
                                                              : analysis.resources[id].bytes;
}

std::uint32_t persistent_copies(const Resource& resource) {
    if (is_transient(resource)) {
        return 0;
    }
    return resource.history ? 2 : reuse_period(resource);
}

Bytes persistent_bytes(const Frame& frame, const Analysis& analysis, const MeasuredPlan& run, ResourceId id) {
    return run.lifetimes[id] ? planned_bytes(run.plan, analysis, id) * persistent_copies(frame.resources[id]) : 0;
}

void measure(const Frame& frame, const Analysis& analysis, const Device& device, const PassSet& running,
             QueueChoice choice, MeasuredPlan& run) {
    run.timing = simulate_queues(frame, analysis, run.plan, device);
    add_critical_path(run.timing, analysis, run.dependencies, running);
    run.limiting_chain = find_limiting_chain(frame, run.plan, run.timing);
    run.lifetimes = find_use_spans(analysis, run.timing);
    run.steady = simulate_steady_state(frame, analysis, run.plan, device, run.timing);
    if (run.steady) {
        run.timing.pacing = run.steady->pacing;
    }

    if (device.tiles.enabled) {
        run.traffic = measure_traffic(frame, analysis, run.plan, running);
    }

    Summary& summary = run.summary;
    for (const PassId pass : frame.passes.ids()) {
        if (running[pass]) {
            ++summary.passes;
            summary.estimated_passes += frame.passes[pass].cost ? 0 : 1;
            summary.levels = std::max<std::size_t>(summary.levels, run.levels[pass] + 1);
        } else if (frame.passes[pass].enabled) {
            ++summary.culled;
        }
    }
    count_commands(run.plan, summary);
    count_bytes(frame, analysis, run);
    summary.frame = run.timing.frame;
    summary.critical_path = run.timing.critical_path;
    summary.frame_bound = std::max(summary.critical_path, frame_time_bound(analysis, running, device, choice));
}

} // namespace fgsim
