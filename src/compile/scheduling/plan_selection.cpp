// Chooses among schedules. The searches work on estimates that leave out most barriers and all fragmentation, so their
// results are compiled into full plans and compared with the plans of the simple orders. A search therefore never makes
// a plan worse.

#include <algorithm>
#include <limits>

#include "compile/scheduling/schedule.hpp"
#include "model/plan_queries.hpp"

namespace fgsim::compiler {
namespace {

/// The plan for `searched` or the plan for the declared order, whichever has the smaller heap.
Compiled smallest_plan(const CompileContext& context, const Tasks& tasks, const Schedule& searched) {
    Compiled best = build_plan(context, tasks, searched);
    const Schedule declared = schedule_as_declared(context, tasks);
    if (heap_bytes(best.plan) < peak_bytes(context, tasks, declared.order)) {
        return best;
    }
    // The declared order wins a tie, because it adds no fences to share memory.
    Compiled declared_plan = build_plan(context, tasks, declared);
    return heap_bytes(declared_plan.plan) <= heap_bytes(best.plan) ? std::move(declared_plan) : std::move(best);
}

/// Keeps the fastest candidate plan that fits in `--max-heap`, or the smallest one if none fits.
class BestPlan {
public:
    BestPlan(const CompileContext& context, const Tasks& tasks)
        : context_(context), tasks_(tasks),
          limit_(context.options.max_heap.value_or(std::numeric_limits<Bytes>::max())) {}

    /// Returns the number of bytes by which the plan exceeds the heap limit.
    Bytes consider(Compiled compiled) {
        const Bytes heap = heap_bytes(compiled.plan);
        const Key key{heap - std::min(heap, limit_), time_of(compiled), heap};
        if (!best_ || key < key_) {
            best_ = std::move(compiled);
            key_ = key;
        }
        return std::get<0>(key);
    }
    Bytes consider(const Schedule& schedule) { return consider(build_plan(context_, tasks_, schedule)); }

    /// Returns the schedule whose plan is fastest. It compiles them at low effort, so that no long packing search is
    /// spent on a schedule that loses anyway.
    const Schedule& fastest(const std::vector<Schedule>& schedules) const {
        CompileOptions low_effort = context_.options;
        low_effort.effort = Effort::Fast;
        const CompileContext trial{context_.frame,  context_.analysis, context_.running,   context_.dependencies,
                                   context_.device, low_effort,        context_.frame_time};
        std::vector<Duration> times;
        times.reserve(schedules.size());
        for (const Schedule& schedule : schedules) {
            times.push_back(time_of(build_plan(trial, tasks_, schedule)));
        }
        return schedules[std::ranges::min_element(times) - times.begin()];
    }

    Compiled take() { return std::move(*best_); }

private:
    /// The bytes over the limit, the frame time and the heap size. The lowest key wins.
    using Key = std::tuple<Bytes, Duration, Bytes>;

    Duration time_of(const Compiled& compiled) const { return context_.frame_time(compiled.plan); }

    const CompileContext& context_;
    const Tasks& tasks_;
    Bytes limit_;
    std::optional<Compiled> best_;
    Key key_;
};

/// Adds candidates that give up overlap to fit in `--max-heap`. Fragmentation can make the heap larger than the peak of
/// live bytes, so the limit on live bytes is lowered after each candidate that does not fit.
void consider_within_heap_limit(const CompileContext& context, const Tasks& tasks, BestPlan& best) {
    constexpr int max_tries = 4;
    const Schedule low_memory = schedule_for_memory(context, tasks);
    const Bytes min_peak = peak_bytes(context, tasks, low_memory.order);
    best.consider(smallest_plan(context, tasks, low_memory));
    Bytes limit = *context.options.max_heap;
    for (int tries = 0; tries < max_tries && limit >= min_peak && context.options.alias; ++tries) {
        const Bytes excess = best.consider(schedule_for_time_within(context, tasks, low_memory, limit));
        if (excess == 0 || limit == min_peak) {
            break;
        }
        limit -= std::min(limit - min_peak, std::max(excess, limit / 50));
    }
}

Compiled fastest_plan(const CompileContext& context, const Tasks& tasks) {
    BestPlan best(context, tasks);
    best.consider(schedule_by_levels(context, tasks));
    best.consider(schedule_as_declared(context, tasks));
    if (best.consider(best.fastest(schedules_for_time(context, tasks))) != 0) {
        consider_within_heap_limit(context, tasks, best);
    }
    return best.take();
}

} // namespace

Compiled choose_plan(const CompileContext& context, const Tasks& tasks) {
    switch (context.options.order) {
    case Order::Declared: return build_plan(context, tasks, schedule_as_declared(context, tasks));
    case Order::Memory: return smallest_plan(context, tasks, schedule_for_memory(context, tasks));
    case Order::Time: return fastest_plan(context, tasks);
    case Order::Levels: break;
    }
    return build_plan(context, tasks, schedule_by_levels(context, tasks));
}

} // namespace fgsim::compiler
