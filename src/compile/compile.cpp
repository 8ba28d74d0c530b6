#include "compile/compile.hpp"

#include <algorithm>

#include "compile/command_recorder.hpp"
#include "compile/hazards.hpp"
#include "compile/merging.hpp"
#include "compile/planner.hpp"
#include "compile/store_discards.hpp"

namespace fgsim {
namespace compiler {
namespace {

IdVector<ResourceId, Placement> placements(const Job& job, const Memory& memory, const Transitions& transitions) {
    IdVector<ResourceId, Placement> result(job.frame.resources.size());
    for (const ResourceId id : result.ids()) {
        if (const Tenancy& tenancy = memory.tenancies[id]; tenancy.heap.valid()) {
            result[id] = {.heap = tenancy.heap, .offset = tenancy.offset, .bytes = job.bytes(id)};
        }
    }
    for (const auto& [id, state] : transitions.history_states) {
        result[id].state = state;
    }
    return result;
}

IdVector<PassId, std::uint32_t> pass_levels(const Tasks& tasks, const Schedule& schedule) {
    IdVector<PassId, std::uint32_t> levels;
    for (const TaskId task : tasks.of_pass) {
        levels.add(task.valid() ? schedule.levels[task] : 0);
    }
    return levels;
}

} // namespace

Compiled plan_for(const Job& job, const Tasks& tasks, const Schedule& schedule) {
    // Barriers use their resources too, so they are placed before anything asks what must be ordered.
    Transitions transitions = find_transitions(job, tasks, schedule);
    const Steps steps(schedule, transitions.spots_alone());
    Hazards hazards = find_hazards(job, tasks, steps, transitions);
    const Lifetimes lifetimes = find_lifetimes(job, schedule, steps, transitions);
    Fences fences(steps, job.device.queues.size(), hazards.across_queues);

    // Memory is shared along the order that those fences give, which costs no overlap, unless the schedule says where
    // more may be added.
    Memory memory = place_in_heaps(job, steps, fences, lifetimes);
    std::ranges::copy(memory.orderings, std::back_inserter(hazards.across_queues));
    if (lifetimes.may_add_fences) {
        fences = Fences(steps, job.device.queues.size(), hazards.across_queues);
    }
    fences.add_frame_crossings(hazards.across_queues);

    for (const QueueHazard& hazard : hazards.within_queues) {
        if (!fences.orders(hazard.ordering)) {
            transitions.barriers.push_back(hazard.barrier);
        }
    }
    std::ranges::copy(initializing_discards(job, memory, transitions.barriers),
                      std::back_inserter(transitions.barriers));
    if (job.device.tiles.enabled) {
        std::ranges::copy(discards_of_unread_attachments(job, tasks, schedule),
                          std::back_inserter(transitions.barriers));
    }
    CommandLists lists = record_commands(job, tasks, steps, transitions.barriers, fences.waits(), memory);

    return {.plan = {.heaps = memory.heaps,
                     .resources = placements(job, memory, transitions),
                     .queues = std::move(lists.commands)},
            .levels = pass_levels(tasks, schedule),
            .reasons = std::move(lists.reasons),
            .peak_live_bytes = memory.peak_bytes,
            .heap_is_best = memory.is_best,
            .live_at_peak = std::move(memory.live_at_peak)};
}

namespace {

Result<Compiled> run_stages(const Job& job) {
    DiagnosticCollector collector;
    Groups groups = group_memoryless_users(job, collector);
    if (collector.has_errors()) {
        return {.diagnostics = collector.take()};
    }
    std::vector<MergeRefusal> merge_refusals;
    if (job.device.tiles.enabled) {
        groups = merge_for_tiles(job, groups, merge_refusals);
    }
    const Tasks tasks = make_tasks(job, std::move(groups));
    Compiled compiled = choose_plan(job, tasks);
    compiled.merge_refusals = std::move(merge_refusals);
    return {std::move(compiled)};
}

} // namespace
} // namespace compiler

Result<Compiled> compile_frame(const Frame& frame, const Analysis& analysis, const PassSet& running,
                               const Dependencies& dependencies, const Device& device, const CompileOptions& options,
                               const FrameTime& frame_time) {
    return compiler::run_stages({frame, analysis, running, dependencies, device, options, frame_time});
}

} // namespace fgsim
