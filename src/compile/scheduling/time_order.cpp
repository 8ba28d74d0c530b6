#include <algorithm>
#include <queue>

#include "analysis/frame_time_bound.hpp"
#include "compile/scheduling/schedule_estimator.hpp"
#include "compile/search_limit.hpp"

namespace fgsim::compiler {
namespace {

/// The longest chain of costs from each task to the end of the frame.
IdVector<TaskId, Duration> remaining_paths(const Tasks& tasks, const Forecast& forecast) {
    IdVector<TaskId, Duration> paths(tasks.size());
    for (std::size_t index = tasks.size(); index-- > 0;) {
        const TaskId task(index);
        for (const TaskId later : tasks.successors[task]) {
            paths[task] = std::max(paths[task], paths[later]);
        }
        paths[task] += forecast.cost(task);
    }
    return paths;
}

/// Critical-path list scheduling: the task with the longest way to go is next, on the queue that can start it first.
Schedule list_schedule(const Job& job, const Tasks& tasks, const Forecast& forecast) {
    const auto paths = remaining_paths(tasks, forecast);
    Schedule schedule = schedule_as_declared(job, tasks);
    std::ranges::sort(schedule.order, {}, [&](TaskId task) { return std::pair(-paths[task], task); });
    IdVector<TaskId, Duration> ends(tasks.size());
    IdVector<QueueId, Duration> free_at(job.device.queues.size());
    for (const TaskId task : schedule.order) {
        Duration ready{};
        for (const TaskId earlier : tasks.predecessors[task]) {
            ready = std::max(ready, ends[earlier]);
        }
        // Among equals the least capable, which fewer others can use.
        const QueueId queue = std::ranges::min(forecast.choices(task), {}, [&](QueueId each) {
            return std::pair(std::max(ready, free_at[each]), job.device.queues[each].kind);
        });
        schedule.queues[task] = queue;
        free_at[queue] = ends[task] = std::max(ready, free_at[queue]) + forecast.cost(task);
    }
    return schedule;
}

/// Simulated annealing. A move takes one task to another place among its dependencies, and perhaps to another queue.
class Annealer {
public:
    Annealer(const Job& job, const Tasks& tasks, Forecast& forecast)
        : tasks_(tasks), forecast_(forecast), places_(tasks.size()),
          bound_(frame_time_bound(job.analysis, job.running, job.device,
                                  job.options.single_queue ? QueueChoice::MainOnly : QueueChoice::AsRequested)) {
        for (const Duration path : remaining_paths(tasks, forecast)) {
            bound_ = std::max(bound_, path);
        }
        for (const TaskId task : tasks.ids()) {
            mean_cost_ += forecast.cost(task) / tasks.size();
        }
    }

    Schedule improve(Schedule schedule, std::uint64_t tries, Budget& budget) {
        Schedule best = schedule;
        Forecast::Result lowest = *forecast_.run(schedule.order, schedule.queues);
        Duration score = lowest.score;
        renumber(schedule.order, 0, schedule.order.size());
        for (std::uint64_t left = tries; left > 0 && lowest.frame > bound_; --left) {
            budget.spend(forecast_.steps());
            const Move move = propose(schedule);
            if (move.from == move.to && move.queue == schedule.queues[schedule.order[move.from]]) {
                continue;
            }
            const Move back = apply(schedule, move);
            // The product of two uniform draws has the long tail that annealing wants, with no floating point.
            const Duration heat = mean_cost_ * static_cast<Duration::rep>(left * 1024 / tries) / 1024;
            const Duration slack = heat * (dice_.below(1024) * dice_.below(1024) >> 10U) / 2048;
            const auto result = forecast_.run(schedule.order, schedule.queues, score + slack);
            if (!result) {
                apply(schedule, back);
                continue;
            }
            score = result->score;
            if (std::pair(result->frame, result->score) < std::pair(lowest.frame, lowest.score)) {
                lowest = *result;
                best.order = schedule.order;
                best.queues = schedule.queues;
            }
        }
        reached_bound_ = lowest.frame <= bound_;
        return best;
    }
    bool reached_bound() const { return reached_bound_; }

private:
    struct Move {
        std::uint32_t from = 0;
        std::uint32_t to = 0;
        QueueId queue;
    };

    Move propose(const Schedule& schedule) {
        constexpr std::uint32_t furthest = 40;
        const std::uint32_t from = dice_.below(schedule.order.size());
        const TaskId task = schedule.order[from];
        std::uint32_t low = from - std::min(from, furthest);
        std::uint32_t high = std::min(from + furthest, static_cast<std::uint32_t>(schedule.order.size() - 1));
        for (const TaskId earlier : tasks_.predecessors[task]) {
            low = std::max(low, places_[earlier] + 1);
        }
        for (const TaskId later : tasks_.successors[task]) {
            high = std::min(high, places_[later] - 1);
        }
        const std::span<const QueueId> choices = forecast_.choices(task);
        return {from, low + dice_.below(high - low + 1), choices[dice_.below(choices.size())]};
    }

    /// Gives the move that undoes it.
    Move apply(Schedule& schedule, const Move& move) {
        const QueueId before = std::exchange(schedule.queues[schedule.order[move.from]], move.queue);
        const auto [low, high] = std::minmax(move.from, move.to);
        const auto first = schedule.order.begin();
        std::rotate(first + low, first + (move.from < move.to ? low + 1 : high), first + high + 1);
        renumber(schedule.order, low, high + 1);
        return {move.to, move.from, before};
    }

    void renumber(const std::vector<TaskId>& order, std::size_t first, std::size_t limit) {
        for (std::size_t place = first; place < limit; ++place) {
            places_[order[place]] = static_cast<std::uint32_t>(place);
        }
    }

    const Tasks& tasks_;
    Forecast& forecast_;
    IdVector<TaskId, std::uint32_t> places_;
    Duration bound_;
    Duration mean_cost_{};
    bool reached_bound_ = false;
    Dice dice_;
};

Budget time_budget(const Job& job, const Tasks& tasks) {
    // Small frames have few schedules to try.
    const std::uint64_t count = std::min<std::uint64_t>(tasks.size(), 1000);
    const std::uint64_t normal = std::min<std::uint64_t>(400'000'000, 800 * count * count * count);
    return {job.options, "ordering for time", {normal / 100, normal, 20 * normal}};
}

} // namespace

std::vector<Schedule> schedules_for_time(const Job& job, const Tasks& tasks) {
    constexpr std::uint64_t searches = 2;
    Forecast forecast(job, tasks, std::nullopt);
    std::vector<Schedule> schedules{list_schedule(job, tasks, forecast)};
    Budget budget = time_budget(job, tasks);
    const std::uint64_t tries = budget.left() / searches / forecast.steps();
    Annealer annealer(job, tasks, forecast);
    for (std::uint64_t search = 0; search < searches && tries != 0 && !annealer.reached_bound(); ++search) {
        schedules.push_back(annealer.improve(schedules.front(), tries, budget));
    }
    return schedules;
}

Schedule schedule_for_time_within(const Job& job, const Tasks& tasks, const Schedule& start, Bytes limit) {
    Forecast forecast(job, tasks, limit);
    Budget budget = time_budget(job, tasks);
    Schedule schedule = Annealer(job, tasks, forecast).improve(start, budget.left() / 2 / forecast.steps(), budget);
    forecast.run(schedule.order, schedule.queues);
    schedule.overlaps_until.clear();
    for (auto task = schedule.order.begin(); task != schedule.order.end(); ++task) {
        const auto apart = std::partition_point(
            task + 1, schedule.order.end(), [&](TaskId later) { return forecast.start(later) < forecast.end(*task); });
        schedule.overlaps_until.push_back(static_cast<std::uint32_t>(apart - schedule.order.begin() - 1));
    }
    return schedule;
}

} // namespace fgsim::compiler
