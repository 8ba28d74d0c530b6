#pragma once

#include "compile/tasks.hpp"

namespace fgsim::compiler {

using Levels = IdVector<TaskId, std::uint32_t>;
using Queues = IdVector<TaskId, QueueId>;

struct Schedule {
    /// All tasks, each after what it depends on. A queue runs its own in this order.
    std::vector<TaskId> order;
    Queues queues;
    Levels levels;
    /// For each place in `order`, the last place that is meant to overlap with it. Tasks further apart may share
    /// memory, and get a fence for it if need be. Left empty, memory is shared only where no fence is needed.
    std::vector<std::uint32_t> overlaps_until;
};

Schedule schedule_as_declared(const Job& job, const Tasks& tasks);
/// As many levels as the longest chain, and each task with slack where it keeps memory low.
Schedule schedule_by_levels(const Job& job, const Tasks& tasks);
/// The order with the fewest bytes live at once that the search finds. Queues wait for each other where that saves
/// memory.
Schedule schedule_for_memory(const Job& job, const Tasks& tasks);
/// Short frames, from independent searches. They choose the queues of `auto` passes too.
std::vector<Schedule> schedules_for_time(const Job& job, const Tasks& tasks);
/// The same with at most `limit` bytes live at any time, which `start` must keep to.
Schedule schedule_for_time_within(const Job& job, const Tasks& tasks, const Schedule& start, Bytes limit);

/// Each task as early as its dependencies allow.
Levels earliest_levels(const Tasks& tasks);
/// The bytes that are live during each task if they run one at a time in this order.
std::vector<Bytes> live_bytes(const Job& job, const Tasks& tasks, const std::vector<TaskId>& order);
Bytes peak_bytes(const Job& job, const Tasks& tasks, const std::vector<TaskId>& order);

} // namespace fgsim::compiler
