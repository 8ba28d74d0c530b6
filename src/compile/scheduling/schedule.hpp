#pragma once

#include "compile/scheduling/tasks.hpp"

namespace fgsim::compiler {

class ScheduleEstimator;
class SearchLimit;

/// A task's level is higher than the levels of all tasks that it depends on, so tasks in one level are independent.
using Levels = IdVector<TaskId, std::uint32_t>;
using TaskQueues = IdVector<TaskId, QueueId>;

/// The order of the tasks, and the queue of each.
struct Schedule {
    /// All tasks in topological order. Each queue runs its own tasks in this order.
    std::vector<TaskId> order;
    TaskQueues queues;
    Levels levels;
    /// For each position in `order`, the last position whose task is meant to overlap with it. Tasks that are further
    /// apart may share memory, and get a fence for that if necessary. If this is empty, memory is shared only where
    /// that needs no extra fence.
    std::vector<std::uint32_t> overlaps_until;
};

/// The tasks in order of their ids, each on the queue that it requests.
Schedule schedule_as_declared(const CompileContext& context, const Tasks& tasks);
/// Runs the tasks level by level, and puts a task with slack in the level that keeps memory low.
Schedule schedule_by_levels(const CompileContext& context, const Tasks& tasks);
/// Searches for the order with the lowest peak of live bytes. Queues wait for each other where that saves memory.
Schedule schedule_for_memory(const CompileContext& context, const Tasks& tasks);
/// Returns candidates for the shortest frame, from independent searches. These also choose the queues of `auto` passes.
std::vector<Schedule> schedules_for_time(const CompileContext& context, const Tasks& tasks);
/// Searches briefly for a faster order near that of `start`, and keeps every task's queue.
Schedule reordered_for_time(const CompileContext& context, const Tasks& tasks, ScheduleEstimator& estimator,
                            Schedule start, SearchLimit& search_limit);
/// Searches for the shortest frame with at most `limit` bytes live at any time. `start` must be within that limit.
Schedule schedule_for_time_within(const CompileContext& context, const Tasks& tasks, const Schedule& start,
                                  Bytes limit);

/// Puts each task in the lowest level that its dependencies allow (ASAP scheduling).
Levels earliest_levels(const Tasks& tasks);
/// The bytes that are live during each task if they run one at a time in this order.
std::vector<Bytes> live_bytes(const CompileContext& context, const Tasks& tasks, const std::vector<TaskId>& order);
Bytes peak_bytes(const CompileContext& context, const Tasks& tasks, const std::vector<TaskId>& order);

/// Places the barriers, fences and memory for one schedule. It is defined in compile.cpp.
Compiled build_plan(const CompileContext& context, const Tasks& tasks, const Schedule& schedule);
/// Runs the schedulers that `--order` asks for, and returns the best of their plans.
Compiled choose_plan(const CompileContext& context, const Tasks& tasks);

} // namespace fgsim::compiler
