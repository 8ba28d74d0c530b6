// Finds the lifetime of each transient, and from the lifetimes the conflict (interference) graph for the packer.
//
// With several queues a lifetime is not one interval, so it is kept as a first and a last step on each queue. Two
// blocks may share memory only if every access to one happens before every access to the other. That holds if each
// first step of the later block follows each last step of the earlier one, either on the same queue or according to its
// vector clock.
//
// Example: step 0 on compute is the only user of X, and step 1 on graphics is the only user of Y. Without a fence
// between them the steps may overlap, so X and Y conflict. If step 1 waits for step 0, they may share memory.

#include "compile/memory/lifetimes.hpp"

#include <algorithm>

namespace fgsim::compiler {
namespace {

/// The first step of a block on one queue.
struct BlockStart {
    StepId step;
    BlockId block;
    auto operator<=>(const BlockStart&) const = default;
};

/// Whether `step` starts only after every queue has reached its timestamp in `end`.
bool starts_after(const Steps& steps, const FencePlacement& fences, StepId step, std::span<const Timestamp> end) {
    const std::span<const Timestamp> clock = fences.clock_at(step);
    for (std::size_t queue = 0; queue < end.size(); ++queue) {
        if (end[queue] > (QueueId(queue) == steps[step].queue ? step.index() : clock[queue])) {
            return false;
        }
    }
    return true;
}

/// The prefix of a partitioned list for which `holds` is true. It is usually short, so this is an exponential search.
template <class Predicate>
std::span<const BlockStart> matching_prefix(std::span<const BlockStart> list, Predicate holds) {
    std::size_t width = 8;
    while (width < list.size() && holds(list[width - 1])) {
        width *= 2;
    }
    return {list.begin(), std::ranges::partition_point(list.first(std::min(width, list.size())), holds)};
}

} // namespace

Lifetimes find_lifetimes(const CompileContext& context, const Schedule& schedule, const Steps& steps,
                         const Transitions& transitions) {
    const std::size_t queues = context.device.queues.size();
    VectorClocks<ResourceId> first(context.frame.resources.size(), queues);
    VectorClocks<ResourceId> last(context.frame.resources.size(), queues);
    IdVector<ResourceId, StepId> free_after(context.frame.resources.size(), StepId(0));
    std::vector<std::pair<StepId, ResourceId>> starts;
    for (const ResourceId resource : context.frame.resources.ids()) {
        if (!context.takes_heap_memory(resource)) {
            continue;
        }
        StepId start;
        for (const CellId cell : context.analysis.flow.partition.cells(resource)) {
            for (const CellAccess& access : transitions.accesses[cell]) {
                const StepId step = steps.at(access.point);
                Timestamp& earliest = first(resource, access.point.queue);
                earliest = earliest == 0 ? timestamp_after(step) : std::min(earliest, timestamp_after(step));
                last(resource, access.point.queue) =
                    std::max(last(resource, access.point.queue), timestamp_after(step));
                start = std::min(start, step);
                const bool overlaps = !schedule.overlaps_until.empty() && !access.point.is_standalone();
                free_after[resource] = std::max(
                    free_after[resource],
                    overlaps ? steps.at(Position(schedule.overlaps_until[access.point.position.index()])) : step);
            }
        }
        if (start.valid()) {
            starts.emplace_back(start, resource);
        }
    }

    const JaggedArray<StepId, ResourceId> starting(steps.size(), starts);
    Lifetimes result{.first = VectorClocks<BlockId>(starts.size(), queues),
                     .last = VectorClocks<BlockId>(starts.size(), queues),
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

PackingProblem packing_problem(const CompileContext& context, const Steps& steps, const FencePlacement& fences,
                               const Lifetimes& lifetimes, std::span<const BlockId> blocks) {
    PackingProblem problem;
    problem.blocks.reserve(blocks.size());
    IdVector<QueueId, std::vector<BlockStart>> starts(context.device.queues.size());
    for (const BlockId block : blocks) {
        const ResourceFacts& facts = context.analysis.resources[lifetimes.resources[block]];
        Block entry{.bytes = facts.bytes,
                    .alignment = facts.alignment,
                    .first = StepId().index(),
                    .last = lifetimes.free_after[block].index()};
        for (const QueueId queue : starts.ids()) {
            if (const Timestamp first = lifetimes.first(block, queue); first != 0) {
                starts[queue].push_back({StepId(first - 1), BlockId(problem.blocks.size())});
                entry.first = std::min(entry.first, first - 1);
            }
        }
        problem.blocks.add(entry);
    }
    for (std::vector<BlockStart>& list : starts) {
        if (!std::ranges::is_sorted(list)) {
            std::ranges::sort(list);
        }
    }

    // A queue's vector clock only advances, so the later blocks that conflict with a block are one contiguous range of
    // each queue's list of starts.
    std::vector<std::pair<BlockId, std::span<const BlockStart>>> conflict_ranges;
    conflict_ranges.reserve(2 * blocks.size());
    std::vector<std::span<const BlockStart>> later_starts(starts.begin(), starts.end());
    std::size_t pairs = 0;
    for (const BlockId id : problem.blocks.ids()) {
        Block& block = problem.blocks[id];
        block.conflicts_until = block.last;
        for (std::span<const BlockStart>& list : later_starts) {
            while (!list.empty() && list.front() < BlockStart{StepId(block.first), BlockId(id.index() + 1)}) {
                list = list.subspan(1);
            }
            const std::span<const BlockStart> conflicting = matching_prefix(list, [&](const BlockStart& start) {
                return lifetimes.may_add_fences
                           ? start.step.index() <= block.last
                           : !starts_after(steps, fences, start.step, lifetimes.last[blocks[id.index()]]);
            });
            if (!conflicting.empty()) {
                conflict_ranges.emplace_back(id, conflicting);
                pairs += conflicting.size();
                block.conflicts_until = std::max(block.conflicts_until, conflicting.back().step.index());
            }
        }
    }
    if (pairs > max_conflicts(problem.blocks.size())) {
        return problem;
    }

    problem.conflicts = JaggedArray<BlockId, BlockId>::gather(problem.blocks.size(), [&](auto add) {
        IdVector<BlockId, BlockId> paired_with(problem.blocks.size());
        for (const auto& [id, conflicting] : conflict_ranges) {
            for (const BlockStart& start : conflicting) {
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
