// The last stage of `--order time`. A move is an `auto` pass that the search has taken off the graphics queue. The
// search only estimates times, so some of its moves gain nothing or lose time once all barriers and fences are placed.
//
// This is hill climbing on real plans. A trial puts one moved task, or one chain of them, back on graphics, and
// compiles and simulates the result. It is kept if its `Rank` is lower, which includes a plan with the same time and
// waits, because that has fewer moves. The climb ends when no trial is kept, or at a limit on steps that only large
// frames reach. Chains need trials of their own, because undoing a part of one often adds waits. A chain is a
// moved task with the moved tasks that it depends on, with those that depend on it, or with all that are linked to it.
//
// On a small frame every trial is made, and one that loses is repeated with an order that is adapted to its queues. On
// a larger frame a trial is left out if the estimate says that it clearly loses. `--effort` sets what counts as small.
// On the smallest frames, the climb also shifts single tasks in the order.
//
// Example: Cull and Compact, of 10 us each, run on compute between two passes on graphics, and a fence takes 50 us.
//
//     on compute      waits   frame
//     Cull, Compact   2       1.12 ms
//     Cull            2       1.12 ms   kept, as it has fewer moves
//     nothing         0       1.02 ms   kept

#include "compile/scheduling/queue_moves.hpp"

#include <algorithm>
#include <set>

#include "compile/scheduling/schedule_estimator.hpp"
#include "compile/search/search_limit.hpp"

namespace fgsim::compiler {
namespace {

/// Moved tasks that are put back together, in order of their ids.
using MoveGroup = std::vector<TaskId>;

enum class Follow : std::uint8_t { Nothing, Predecessors, Successors, Both };

/// The most tasks for which every trial is made. Up to half as many, a trial that loses is repeated in another order.
std::size_t small_frame_tasks(Effort effort) {
    return effort == Effort::Fast ? 50 : (effort == Effort::Normal ? 200 : 600);
}

/// Moves `task` toward `end` until it is next to one of `blockers`. Returns false if it is there already.
template <class Iterator>
bool shift(const Iterator& begin, const Iterator& end, TaskId task, std::span<const TaskId> blockers) {
    const Iterator from = std::find(begin, end, task);
    const Iterator limit = std::find_first_of(from, end, blockers.begin(), blockers.end());
    return std::rotate(from, from + 1, limit) != from;
}

class MoveUndoer {
public:
    MoveUndoer(const CompileContext& context, const Tasks& tasks, Candidate start)
        : context_(context), tasks_(tasks), estimator_(context, tasks, std::nullopt),
          search_limit_(context.options, "undoing moves", {50'000'000, 400'000'000, 8'000'000'000}),
          best_(std::move(start)) {}

    Candidate climb() && {
        // The groups that have been tried since the best candidate last changed.
        std::set<MoveGroup> tried;
        for (bool changed = true; std::exchange(changed, false);) {
            for (const Follow follow : {Follow::Both, Follow::Successors, Follow::Predecessors, Follow::Nothing}) {
                for (const TaskId task : tasks_.ids()) {
                    if (search_limit_.left() == 0 || !is_moved(context_, tasks_, best_.schedule, task)) {
                        continue;
                    }
                    const auto [group, is_new] = tried.insert(chain(task, follow));
                    if (is_new && try_undoing(*group)) {
                        changed = true;
                        tried.clear();
                    }
                }
            }
            if (!changed && shift_tasks()) {
                changed = true;
                tried.clear();
            }
        }
        return std::move(best_);
    }

private:
    /// The task, and the moved tasks that can be reached from it through dependencies among moved tasks.
    MoveGroup chain(TaskId first, Follow follow) {
        std::set<TaskId> found{first};
        std::vector<TaskId> open{first};
        const auto visit = [&](std::span<const TaskId> neighbors) {
            search_limit_.spend(50 + 10 * neighbors.size());
            for (const TaskId task : neighbors) {
                if (is_moved(context_, tasks_, best_.schedule, task) && found.insert(task).second) {
                    open.push_back(task);
                }
            }
        };
        while (!open.empty()) {
            const TaskId task = open.back();
            open.pop_back();
            if (follow == Follow::Predecessors || follow == Follow::Both) {
                visit(tasks_.predecessors[task]);
            }
            if (follow == Follow::Successors || follow == Follow::Both) {
                visit(tasks_.successors[task]);
            }
        }
        return {found.begin(), found.end()};
    }

    bool try_undoing(const MoveGroup& group) {
        Schedule schedule = best_.schedule;
        for (const TaskId task : group) {
            schedule.queues[task] = home_queue(context_, tasks_, task);
        }
        const std::size_t small = small_frame_tasks(context_.options.effort);
        if (tasks_.size() > small) {
            return !clearly_loses(schedule) && keep_if_better(std::move(schedule));
        }
        // The overlaps of a schedule for a heap limit hold only for its own order.
        return keep_if_better(schedule) ||
               (tasks_.size() <= small / 2 && schedule.overlaps_until.empty() &&
                keep_if_better(reordered_for_time(context_, tasks_, estimator_, schedule, search_limit_)));
    }

    /// Tries each task as early and as late in the order as its dependencies allow. In a short frame, one wait that the
    /// estimate misses can cost more than a move gains. Returns true if that lowered the rank.
    bool shift_tasks() {
        const std::size_t max_tasks = context_.options.effort == Effort::Fast ? 32 : 64;
        const Rank before = best_.rank;
        if (tasks_.size() > max_tasks || !best_.schedule.overlaps_until.empty()) {
            return false;
        }
        for (const TaskId task : tasks_.ids()) {
            for (const bool earlier : {true, false}) {
                Schedule schedule = best_.schedule;
                std::vector<TaskId>& order = schedule.order;
                const bool shifted = earlier ? shift(order.rbegin(), order.rend(), task, tasks_.predecessors[task])
                                             : shift(order.begin(), order.end(), task, tasks_.successors[task]);
                if (shifted && search_limit_.left() != 0) {
                    keep_if_better(std::move(schedule));
                }
            }
        }
        return best_.rank < before;
    }

    /// The estimate of a change is usually within a few batches of barriers. The margin also allows for the error in
    /// the estimate of the best plan, because the undone moves might be its cause.
    bool clearly_loses(const Schedule& schedule) {
        search_limit_.spend(2 * estimator_.steps());
        const auto estimate = [&](const Schedule& each) { return estimator_.run(each.order, each.queues)->frame; };
        const Duration before = estimate(best_.schedule);
        const Duration margin = 3 * context_.device.costs.barrier_batch + std::chrono::abs(best_.rank.time - before);
        return estimate(schedule) > before + margin;
    }

    bool keep_if_better(Schedule schedule) {
        constexpr std::uint64_t steps_per_element = 1000;
        constexpr std::uint64_t steps_per_packing = 100'000'000;
        search_limit_.spend(steps_per_element *
                            (tasks_.size() + tasks_.predecessors.total() + tasks_.transients.total() / 2));
        Candidate trial = make_trial(context_, tasks_, std::move(schedule));
        const bool only_needs_packing = trial.is_trial && best_.rank.excess == 0 && trial.rank.excess != 0 &&
                                        trial.compiled.peak_live_bytes <= *context_.options.max_heap &&
                                        trial.rank.speed() < best_.rank.speed();
        if (only_needs_packing) {
            search_limit_.spend(steps_per_packing);
            trial = fully_packed(context_, tasks_, std::move(trial));
        }
        if (trial.rank >= best_.rank) {
            return false;
        }
        best_ = std::move(trial);
        return true;
    }

    const CompileContext& context_;
    const Tasks& tasks_;
    ScheduleEstimator estimator_;
    SearchLimit search_limit_;
    Candidate best_;
};

} // namespace

Candidate undo_losing_moves(const CompileContext& context, const Tasks& tasks, Candidate candidate) {
    if (candidate.rank.moves == 0) {
        return candidate;
    }
    return MoveUndoer(context, tasks, std::move(candidate)).climb();
}

} // namespace fgsim::compiler
