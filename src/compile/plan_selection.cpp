#include <algorithm>
#include <limits>

#include "compile/planner.hpp"
#include "model/plan_queries.hpp"

namespace fgsim::compiler {
namespace {

Compiled smallest_plan(const Job& job, const Tasks& tasks, const Schedule& searched) {
    Compiled best = plan_for(job, tasks, searched);
    const Schedule declared = schedule_as_declared(job, tasks);
    if (heap_bytes(best.plan) < peak_bytes(job, tasks, declared.order)) {
        return best;
    }
    // With the same heap the declared order wins, as it needs no fence for memory's sake.
    Compiled plain = plan_for(job, tasks, declared);
    return heap_bytes(plain.plan) <= heap_bytes(best.plan) ? std::move(plain) : std::move(best);
}

/// Keeps the shortest plan that fits the heap, or while none does, the smallest.
class Race {
public:
    Race(const Job& job, const Tasks& tasks)
        : job_(job), tasks_(tasks), limit_(job.options.max_heap.value_or(std::numeric_limits<Bytes>::max())) {}

    /// Gives the bytes by which the plan is too large.
    Bytes enter(Compiled compiled) {
        const Bytes heap = heap_bytes(compiled.plan);
        const Key key{heap - std::min(heap, limit_), time_of(compiled), heap};
        if (!best_ || key < key_) {
            best_ = std::move(compiled);
            key_ = key;
        }
        return std::get<0>(key);
    }
    Bytes enter(const Schedule& schedule) { return enter(plan_for(job_, tasks_, schedule)); }

    /// A long search for a packing is wasted on a schedule that is too slow to win anyway.
    const Schedule& quickest(const std::vector<Schedule>& schedules) const {
        CompileOptions hasty = job_.options;
        hasty.effort = Effort::Fast;
        const Job trial{job_.frame,  job_.analysis, job_.running,   job_.dependencies,
                        job_.device, hasty,         job_.frame_time};
        std::vector<Duration> times;
        times.reserve(schedules.size());
        for (const Schedule& schedule : schedules) {
            times.push_back(time_of(plan_for(trial, tasks_, schedule)));
        }
        return schedules[std::ranges::min_element(times) - times.begin()];
    }

    Compiled winner() { return std::move(*best_); }

private:
    using Key = std::tuple<Bytes, Duration, Bytes>;

    Duration time_of(const Compiled& compiled) const { return job_.frame_time(compiled.plan); }

    const Job& job_;
    const Tasks& tasks_;
    Bytes limit_;
    std::optional<Compiled> best_;
    Key key_;
};

/// A packing needs some room beyond the bytes that are live, so the search may have to aim lower than the limit.
void race_within(const Job& job, const Tasks& tasks, Race& race) {
    constexpr int max_tries = 4;
    const Schedule frugal = schedule_for_memory(job, tasks);
    const Bytes least = peak_bytes(job, tasks, frugal.order);
    race.enter(smallest_plan(job, tasks, frugal));
    Bytes limit = *job.options.max_heap;
    for (int tries = 0; tries < max_tries && limit >= least && job.options.alias; ++tries) {
        const Bytes excess = race.enter(schedule_for_time_within(job, tasks, frugal, limit));
        if (excess == 0 || limit == least) {
            break;
        }
        limit -= std::min(limit - least, std::max(excess, limit / 50));
    }
}

Compiled shortest_plan(const Job& job, const Tasks& tasks) {
    Race race(job, tasks);
    race.enter(schedule_by_levels(job, tasks));
    race.enter(schedule_as_declared(job, tasks));
    if (race.enter(race.quickest(schedules_for_time(job, tasks))) != 0) {
        race_within(job, tasks, race);
    }
    return race.winner();
}

} // namespace

Compiled choose_plan(const Job& job, const Tasks& tasks) {
    switch (job.options.order) {
    case Order::Declared: return plan_for(job, tasks, schedule_as_declared(job, tasks));
    case Order::Memory: return smallest_plan(job, tasks, schedule_for_memory(job, tasks));
    case Order::Time: return shortest_plan(job, tasks);
    case Order::Levels: break;
    }
    return plan_for(job, tasks, schedule_by_levels(job, tasks));
}

} // namespace fgsim::compiler
