#include "compile/lifetimes.hpp"

#include <algorithm>

namespace fgsim::compiler {
namespace {

/// The first step of a block on one queue.
struct Start {
    StepId step;
    BlockId block;
    auto operator<=>(const Start&) const = default;
};

bool starts_after(const Steps& steps, const Fences& fences, StepId step, std::span<const Progress> end) {
    const std::span<const Progress> done = fences.done_before(step);
    for (std::size_t queue = 0; queue < end.size(); ++queue) {
        if (end[queue] > (QueueId(queue) == steps[step].queue ? step.index() : done[queue])) {
            return false;
        }
    }
    return true;
}

/// The part of a partitioned list for which `holds` is true. It is mostly short, so the search starts at the front.
template <class Predicate>
std::span<const Start> leading(std::span<const Start> list, Predicate holds) {
    std::size_t width = 8;
    while (width < list.size() && holds(list[width - 1])) {
        width *= 2;
    }
    return {list.begin(), std::ranges::partition_point(list.first(std::min(width, list.size())), holds)};
}

} // namespace

Lifetimes find_lifetimes(const Job& job, const Schedule& schedule, const Steps& steps, const Transitions& transitions) {
    const std::size_t queues = job.device.queues.size();
    Clocks<ResourceId> first(job.frame.resources.size(), queues);
    Clocks<ResourceId> last(job.frame.resources.size(), queues);
    IdVector<ResourceId, StepId> free_after(job.frame.resources.size(), StepId(0));
    std::vector<std::pair<StepId, ResourceId>> starts;
    for (const ResourceId resource : job.frame.resources.ids()) {
        if (!job.takes_heap_memory(resource)) {
            continue;
        }
        StepId start;
        for (const CellId cell : job.analysis.flow.partition.cells(resource)) {
            for (const Touch& touch : transitions.touches[cell]) {
                const StepId step = steps.at(touch.spot);
                Progress& earliest = first(resource, touch.spot.queue);
                earliest = earliest == 0 ? through(step) : std::min(earliest, through(step));
                last(resource, touch.spot.queue) = std::max(last(resource, touch.spot.queue), through(step));
                start = std::min(start, step);
                const bool overlaps = !schedule.overlaps_until.empty() && !touch.spot.is_alone();
                free_after[resource] = std::max(
                    free_after[resource],
                    overlaps ? steps.at(Position(schedule.overlaps_until[touch.spot.position.index()])) : step);
            }
        }
        if (start.valid()) {
            starts.emplace_back(start, resource);
        }
    }

    const JaggedArray<StepId, ResourceId> starting(steps.size(), starts);
    Lifetimes result{.first = Clocks<BlockId>(starts.size(), queues),
                     .last = Clocks<BlockId>(starts.size(), queues),
                     .may_add_fences = !schedule.overlaps_until.empty()};
    for (const StepId step : steps.ids()) {
        for (const ResourceId resource : starting[step]) {
            const BlockId block = result.resources.add(resource);
            result.free_after.add(free_after[resource]);
            std::ranges::copy(first[resource], result.first[block].begin());
            std::ranges::copy(last[resource], result.last[block].begin());
        }
    }
    return result;
}

PackingProblem packing_problem(const Job& job, const Steps& steps, const Fences& fences, const Lifetimes& lifetimes,
                               std::span<const BlockId> blocks) {
    PackingProblem problem;
    problem.blocks.reserve(blocks.size());
    IdVector<QueueId, std::vector<Start>> starts(job.device.queues.size());
    for (const BlockId block : blocks) {
        const ResourceFacts& facts = job.analysis.resources[lifetimes.resources[block]];
        Block entry{.bytes = facts.bytes,
                    .alignment = facts.alignment,
                    .first = StepId().index(),
                    .last = lifetimes.free_after[block].index()};
        for (const QueueId queue : starts.ids()) {
            if (const Progress first = lifetimes.first(block, queue); first != 0) {
                starts[queue].push_back({StepId(first - 1), BlockId(problem.blocks.size())});
                entry.first = std::min(entry.first, first - 1);
            }
        }
        problem.blocks.add(entry);
    }
    for (std::vector<Start>& list : starts) {
        if (!std::ranges::is_sorted(list)) {
            std::ranges::sort(list);
        }
    }

    // What a queue knows only grows, so the blocks that start on it too soon are one stretch of its list.
    std::vector<std::pair<BlockId, std::span<const Start>>> stretches;
    stretches.reserve(2 * blocks.size());
    std::vector<std::span<const Start>> later_starts(starts.begin(), starts.end());
    std::size_t pairs = 0;
    for (const BlockId id : problem.blocks.ids()) {
        Block& block = problem.blocks[id];
        block.reach = block.last;
        for (std::span<const Start>& list : later_starts) {
            while (!list.empty() && list.front() < Start{StepId(block.first), BlockId(id.index() + 1)}) {
                list = list.subspan(1);
            }
            const std::span<const Start> stretch = leading(list, [&](const Start& start) {
                return lifetimes.may_add_fences
                           ? start.step.index() <= block.last
                           : !starts_after(steps, fences, start.step, lifetimes.last[blocks[id.index()]]);
            });
            if (!stretch.empty()) {
                stretches.emplace_back(id, stretch);
                pairs += stretch.size();
                block.reach = std::max(block.reach, stretch.back().step.index());
            }
        }
    }
    if (pairs > max_conflicts(problem.blocks.size())) {
        return problem;
    }

    problem.conflicts = JaggedArray<BlockId, BlockId>::gather(problem.blocks.size(), [&](auto add) {
        IdVector<BlockId, BlockId> paired_with(problem.blocks.size());
        for (const auto& [id, stretch] : stretches) {
            for (const Start& start : stretch) {
                if (start.block > id && std::exchange(paired_with[start.block], id) != id) {
                    add(id, start.block);
                    add(start.block, id);
                }
            }
        }
    });
    return problem;
}

} // namespace fgsim::compiler
