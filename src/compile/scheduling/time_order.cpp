// The scheduler for `--order time`. It searches for the order, and the queues of `auto` passes, with the shortest
// frame.
//
// Critical-path list scheduling gives the first schedule. It takes the tasks in decreasing order of their longest path
// to the end of the frame, which is a topological order, and puts each on the queue that can start it first. Simulated
// annealing then moves random tasks to other positions and queues. `ScheduleEstimator` scores each move, and a worse
// score is accepted within a random margin that shrinks to zero. The search stops early at the lower bound.
// queue_moves.cpp then checks the chosen queues against real plans.
//
// Example, with free barriers and fences: Light reads the results of Shadows and of AO, an `auto` compute pass.
//
//     task      cost   longest path   queue      runs
//     Shadows   3 ms   4 ms           graphics   0 to 3 ms
//     AO        2 ms   3 ms           compute    0 to 2 ms, as graphics is busy
//     Light     1 ms   1 ms           graphics   3 to 4 ms
//
// The frame takes 4 ms, which equals the critical path, so annealing has nothing to improve.

#include <algorithm>

#include "analysis/frame_time_bound.hpp"
#include "compile/scheduling/schedule_estimator.hpp"
#include "compile/search/search_limit.hpp"
#include "compile/search/split_mix64.hpp"
#include "graph/graph_algorithms.hpp"

namespace fgsim::compiler {
namespace {

/// For each task, the longest path from its start to the end of the frame.
auto remaining_paths(const Tasks& tasks, const ScheduleEstimator& estimator) {
    return longest_paths(tasks.successors, [&](TaskId task) { return estimator.cost(task); });
}

/// Critical-path list scheduling.
Schedule list_schedule(const CompileContext& context, const Tasks& tasks, const ScheduleEstimator& estimator) {
    const auto paths = remaining_paths(tasks, estimator);
    Schedule schedule = schedule_as_declared(context, tasks);
    std::ranges::sort(schedule.order, {}, [&](TaskId task) { return std::pair(-paths[task].length, task); });
    IdVector<TaskId, Duration> ends(tasks.size());
    IdVector<QueueId, Duration> free_at(context.device.queues.size());
    for (const TaskId task : schedule.order) {
        Duration ready{};
        for (const TaskId earlier : tasks.predecessors[task]) {
            ready = std::max(ready, ends[earlier]);
        }
        // A tie goes to the least capable queue, which fewer other tasks can use.
        const QueueId queue = std::ranges::min(estimator.choices(task), {}, [&](QueueId each) {
            return std::pair(std::max(ready, free_at[each]), context.device.queues[each].kind);
        });
        schedule.queues[task] = queue;
        free_at[queue] = ends[task] = std::max(ready, free_at[queue]) + estimator.cost(task);
    }
    return schedule;
}

/// Annealing either explores all schedules, or keeps the queues and stays near the order that it starts from.
enum class Scope : std::uint8_t { Everything, NearbyOrders };

/// Simulated annealing over schedules. A move takes one task to another position between its predecessors and its
/// successors, and possibly to another queue.
class Annealer {
public:
    Annealer(const CompileContext& context, const Tasks& tasks, ScheduleEstimator& estimator,
             Scope scope = Scope::Everything)
        : tasks_(tasks), estimator_(estimator), scope_(scope), positions_(tasks.size()),
          bound_(frame_time_bound(context.analysis, context.running, context.device,
                                  context.options.single_queue ? QueueChoice::MainOnly : QueueChoice::AsRequested)) {
        for (const auto& path : remaining_paths(tasks, estimator)) {
            bound_ = std::max(bound_, path.length);
        }
        for (const TaskId task : tasks.ids()) {
            mean_cost_ += estimator.cost(task) / tasks.size();
        }
    }

    Schedule improve(Schedule schedule, std::uint64_t tries, SearchLimit& search_limit) {
        Schedule best = schedule;
        ScheduleEstimator::Estimate best_result = *estimator_.run(schedule.order, schedule.queues);
        Duration score = best_result.score;
        const Duration hottest = first_temperature(tries);
        update_positions(schedule.order, 0, schedule.order.size());
        for (std::uint64_t left = tries; left > 0 && best_result.frame > bound_; --left) {
            search_limit.spend(estimator_.steps());
            const std::optional<Move> move = next_move(schedule);
            if (!move) {
                continue;
            }
            const Move undo = apply(schedule, *move);
            // The temperature falls quadratically, which leaves enough tries for gains as small as a barrier.
            const auto part_left = static_cast<Duration::rep>(left * 1024 / tries);
            const Duration temperature = hottest * part_left / 1024 * part_left / 1024;
            // The product of two uniform numbers approximates the exponential distribution that annealing calls for,
            // without floating point, which could differ between machines.
            const Duration margin = temperature * (random_.below(1024) * random_.below(1024) >> 10U) / 2048;
            const auto result = estimator_.run(schedule.order, schedule.queues, score + margin);
            if (!result) {
                apply(schedule, undo);
                continue;
            }
            score = result->score;
            if (std::pair(result->frame, result->score) < std::pair(best_result.frame, best_result.score)) {
                best_result = *result;
                best.order = schedule.order;
                best.queues = schedule.queues;
            }
        }
        reached_bound_ = best_result.frame <= bound_;
        return best;
    }
    bool reached_bound() const { return reached_bound_; }

private:
    struct Move {
        std::uint32_t from = 0;
        std::uint32_t to = 0;
        QueueId queue;
    };

    /// A search with few tries for each task starts cooler, because it could not make up for what it loses.
    Duration first_temperature(std::uint64_t tries) const {
        const std::uint64_t sixteenths = std::min<std::uint64_t>(scope_ == Scope::Everything ? 32 : 2,
                                                                 tries / std::max<std::size_t>(tasks_.size(), 1));
        return mean_cost_ * static_cast<Duration::rep>(sixteenths) / 16;
    }

    /// Returns a random move that is worth an estimate, if a few proposals find one. The others are applied at once,
    /// because they make room for later moves.
    std::optional<Move> next_move(Schedule& schedule) {
        constexpr int max_proposals = 8;
        for (int count = 0; count < max_proposals; ++count) {
            const Move move = propose(schedule);
            if (changes_timing(schedule, move)) {
                return move;
            }
            apply(schedule, move);
        }
        return std::nullopt;
    }

    bool changes_timing(const Schedule& schedule, const Move& move) const {
        const TaskId task = schedule.order[move.from];
        if (move.queue != schedule.queues[task]) {
            return true;
        }
        const auto [low, high] = std::minmax(move.from, move.to);
        return std::ranges::any_of(std::span(schedule.order).subspan(low, high - low + 1), [&](TaskId other) {
            return other != task && (schedule.queues[other] == move.queue || estimator_.order_matters(task, other));
        });
    }

    Move propose(const Schedule& schedule) {
        constexpr std::uint32_t max_distance = 40;
        const std::uint32_t from = random_.below(schedule.order.size());
        const TaskId task = schedule.order[from];
        std::uint32_t low = from - std::min(from, max_distance);
        std::uint32_t high = std::min(from + max_distance, static_cast<std::uint32_t>(schedule.order.size() - 1));
        for (const TaskId earlier : tasks_.predecessors[task]) {
            low = std::max(low, positions_[earlier] + 1);
        }
        for (const TaskId later : tasks_.successors[task]) {
            high = std::min(high, positions_[later] - 1);
        }
        const std::span<const QueueId> choices =
            scope_ == Scope::Everything ? estimator_.choices(task) : std::span(&schedule.queues[task], 1);
        return {from, low + random_.below(high - low + 1), choices[random_.below(choices.size())]};
    }

    /// Applies the move, and returns the move that undoes it.
    Move apply(Schedule& schedule, const Move& move) {
        const QueueId before = std::exchange(schedule.queues[schedule.order[move.from]], move.queue);
        const auto [low, high] = std::minmax(move.from, move.to);
        const auto first = schedule.order.begin();
        std::rotate(first + low, first + (move.from < move.to ? low + 1 : high), first + high + 1);
        update_positions(schedule.order, low, high + 1);
        return {move.to, move.from, before};
    }

    void update_positions(const std::vector<TaskId>& order, std::size_t first, std::size_t limit) {
        for (std::size_t position = first; position < limit; ++position) {
            positions_[order[position]] = static_cast<std::uint32_t>(position);
        }
    }

    const Tasks& tasks_;
    ScheduleEstimator& estimator_;
    Scope scope_;
    IdVector<TaskId, std::uint32_t> positions_;
    /// A lower bound on the frame time.
    Duration bound_;
    Duration mean_cost_{};
    bool reached_bound_ = false;
    SplitMix64 random_;
};

SearchLimit time_search_limit(const CompileContext& context, const Tasks& tasks) {
    // A small frame has few schedules to try, so the limit grows with the cube of the task count.
    const std::uint64_t count = std::min<std::uint64_t>(tasks.size(), 1000);
    const std::uint64_t cube = count * count * count;
    const std::uint64_t fast = std::min<std::uint64_t>(4'500'000, 50 * cube);
    const std::uint64_t normal =
        std::min(800 * cube, std::clamp<std::uint64_t>(1'000'000 * count, 150'000'000, 400'000'000));
    return {context.options, "ordering for time", {fast, normal, 20 * normal}};
}

} // namespace

std::vector<Schedule> schedules_for_time(const CompileContext& context, const Tasks& tasks) {
    constexpr std::uint64_t searches = 2;
    ScheduleEstimator estimator(context, tasks, std::nullopt);
    std::vector<Schedule> schedules{list_schedule(context, tasks, estimator)};
    SearchLimit search_limit = time_search_limit(context, tasks);
    const std::uint64_t tries = search_limit.left() / searches / estimator.steps();
    Annealer annealer(context, tasks, estimator);
    for (std::uint64_t search = 0; search < searches && tries != 0 && !annealer.reached_bound(); ++search) {
        schedules.push_back(annealer.improve(schedules.front(), tries, search_limit));
    }
    return schedules;
}

Schedule reordered_for_time(const CompileContext& context, const Tasks& tasks, ScheduleEstimator& estimator,
                            Schedule start, SearchLimit& search_limit) {
    constexpr std::uint64_t tries = 600;
    return Annealer(context, tasks, estimator, Scope::NearbyOrders).improve(std::move(start), tries, search_limit);
}

Schedule schedule_for_time_within(const CompileContext& context, const Tasks& tasks, const Schedule& start,
                                  Bytes limit) {
    ScheduleEstimator estimator(context, tasks, limit);
    SearchLimit search_limit = time_search_limit(context, tasks);
    Schedule schedule =
        Annealer(context, tasks, estimator).improve(start, search_limit.left() / 2 / estimator.steps(), search_limit);
    estimator.run(schedule.order, schedule.queues);
    // Tasks that do not overlap in the estimate may share memory.
    schedule.overlaps_until.clear();
    for (auto task = schedule.order.begin(); task != schedule.order.end(); ++task) {
        const auto first_disjoint = std::partition_point(task + 1, schedule.order.end(), [&](TaskId later) {
            return estimator.start(later) < estimator.end(*task);
        });
        schedule.overlaps_until.push_back(static_cast<std::uint32_t>(first_disjoint - schedule.order.begin() - 1));
    }
    return schedule;
}

} // namespace fgsim::compiler
