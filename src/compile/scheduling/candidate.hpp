#pragma once

#include <tuple>

#include "compile/scheduling/schedule.hpp"

namespace fgsim::compiler {

/// What `--order time` compares plans by, most important first. The lowest rank wins.
struct Rank {
    /// The bytes by which the heap exceeds `--max-heap`.
    Bytes excess = 0;
    /// The simulated frame time.
    Duration time{};
    std::size_t waits = 0;
    /// The number of tasks for which `is_moved` holds.
    std::size_t moves = 0;
    Bytes heap = 0;

    /// The rank without regard to memory.
    auto speed() const { return std::tuple(time, waits, moves); }
    auto operator<=>(const Rank&) const = default;
};

/// A schedule that has been compiled and simulated.
struct Candidate {
    Schedule schedule;
    Compiled compiled;
    Rank rank;
    /// Its heap has not had the packing search that `--effort` allows.
    bool is_trial = false;
};

/// The queue that a task runs on unless a search moves it.
inline QueueId home_queue(const CompileContext& context, const Tasks& tasks, TaskId task) {
    return context.requested_queue(tasks.passes[task].front());
}

/// Whether the task is an `auto` pass that the schedule has taken off the main graphics queue.
inline bool is_moved(const CompileContext& context, const Tasks& tasks, const Schedule& schedule, TaskId task) {
    return schedule.queues[task] != home_queue(context, tasks, task);
}

Candidate make_candidate(const CompileContext& context, const Tasks& tasks, Schedule schedule);
/// Packs the heap with no search, so that none is spent on a schedule that loses anyway.
Candidate make_trial(const CompileContext& context, const Tasks& tasks, Schedule schedule);
/// Gives a trial its packing search. The trial's own plan stays if it ranks lower, which it may because the heap's
/// layout affects barriers and waits.
Candidate fully_packed(const CompileContext& context, const Tasks& tasks, Candidate candidate);

} // namespace fgsim::compiler
