// Chooses among schedules. The searches work on estimates that approximate barriers and leave out fragmentation, so
// their results are compiled into full plans and compared with the plans of the simple orders. A search therefore never
// makes a plan worse.

#include <algorithm>

#include "compile/scheduling/queue_moves.hpp"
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

/// Keeps the candidate of the lowest rank, after undoing the moves that gain nothing in each.
class BestPlan {
public:
    BestPlan(const CompileContext& context, const Tasks& tasks) : context_(context), tasks_(tasks) {}

    /// Returns the number of bytes by which the plan exceeds the heap limit.
    Bytes consider(Candidate candidate) {
        if (candidate.rank.excess != 0) {
            candidate = fully_packed(context_, tasks_, std::move(candidate));
        }
        if (candidate.rank.excess == 0) {
            candidate = finished(std::move(candidate));
        }
        const Bytes excess = candidate.rank.excess;
        if (!best_ || candidate.rank < best_->rank) {
            best_ = std::move(candidate);
        }
        return excess;
    }
    Bytes consider(Schedule schedule) { return consider(make_candidate(context_, tasks_, std::move(schedule))); }

    /// A candidate that exceeds the limit is finished only here, because one that fits usually replaces it.
    Compiled take() { return (best_->rank.excess == 0 ? std::move(*best_) : finished(std::move(*best_))).compiled; }

private:
    Candidate finished(Candidate candidate) const {
        return fully_packed(context_, tasks_, undo_losing_moves(context_, tasks_, std::move(candidate)));
    }

    const CompileContext& context_;
    const Tasks& tasks_;
    std::optional<Candidate> best_;
};

/// Adds candidates that give up overlap to fit in `--max-heap`. Fragmentation can make the heap larger than the peak of
/// live bytes, so the limit on live bytes is lowered after each candidate that does not fit.
void consider_within_heap_limit(const CompileContext& context, const Tasks& tasks, BestPlan& best) {
    constexpr int max_tries = 4;
    const Schedule low_memory = schedule_for_memory(context, tasks);
    const Bytes min_peak = peak_bytes(context, tasks, low_memory.order);
    best.consider(low_memory);
    Bytes limit = *context.options.max_heap;
    for (int tries = 0; tries < max_tries && limit >= min_peak && context.options.alias; ++tries) {
        const Bytes excess = best.consider(schedule_for_time_within(context, tasks, low_memory, limit));
        if (excess == 0 || limit == min_peak) {
            break;
        }
        limit -= std::min(limit - min_peak, std::max(excess, limit / 50));
    }
}

/// The fastest result of the searches for time, whatever its heap.
Candidate fastest_searched(const CompileContext& context, const Tasks& tasks) {
    std::vector<Candidate> trials;
    for (Schedule& schedule : schedules_for_time(context, tasks)) {
        trials.push_back(make_trial(context, tasks, std::move(schedule)));
    }
    return std::move(*std::ranges::min_element(trials, {}, [](const Candidate& each) { return each.rank.speed(); }));
}

Compiled fastest_plan(const CompileContext& context, const Tasks& tasks) {
    BestPlan best(context, tasks);
    best.consider(schedule_by_levels(context, tasks));
    best.consider(schedule_as_declared(context, tasks));
    if (best.consider(fastest_searched(context, tasks)) != 0) {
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
