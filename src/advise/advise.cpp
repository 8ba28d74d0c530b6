// Finds advice by trial. docs/advise.md describes the method; its steps are:
//
//     1   list the changes that might gain                         changes/
//     2   screen each with a quick compile and simulation          trials.cpp
//     3   add those that gain only with a new schedule             rescheduling.cpp
//     4   shortlist the best of each kind, and measure them exactly
//     5   combine them                                             combining.cpp

#include <algorithm>

#include <fmt/format.h>

#include "advise/changes/changes.hpp"
#include "advise/combining.hpp"
#include "advise/rescheduling.hpp"

namespace fgsim {
namespace advising {
namespace {

template <class Value>
void move_to_end(std::vector<Value>& all, std::vector<Value> more) {
    std::ranges::move(more, std::back_inserter(all));
}

std::vector<Candidate> screen_changes(Baseline& baseline, Trials& trials, const Goal& goal) {
    Changes changes = order_changes(baseline, goal);
    move_to_end(changes, dependency_changes(baseline));
    move_to_end(changes, queue_changes(baseline));
    const bool wants_time = !goal.any() || goal.frame_time;
    if (wants_time) {
        move_to_end(changes, cost_changes(baseline));
    }
    if (!goal.any() || goal.heap || goal.memory) {
        move_to_end(changes, memory_changes(baseline, trials.before().peak, goal));
    }
    std::vector<Candidate> screened = try_each(trials, std::move(changes), Accuracy::Screening);
    if (wants_time) {
        move_to_end(screened, rescheduled_candidates(baseline, trials, screened));
    }
    return screened;
}

/// Whether the list, which is to be short, has room for one more change of this kind.
bool has_room(const std::vector<Candidate>& list, const Change& change) {
    const auto count = [&list](auto property, auto value) {
        return std::ranges::count(list, value,
                                  [&](const Candidate& each) { return std::invoke(property, each.change); });
    };
    const std::ptrdiff_t of_tier = count(tier_of, tier_of(change));
    const std::ptrdiff_t of_kind = count(&Change::kind, change.kind);
    switch (tier_of(change)) {
    case Tier::Correctness: return true;
    case Tier::LowerQuality: return of_kind < (change.kind == AdviceKind::Format ? 2 : 1);
    case Tier::FasterShader: return of_tier < 4;
    case Tier::SameImage: break;
    }
    // The best change for each aim is listed however many others there are.
    return (of_tier < 5 || count(&Change::aim, change.aim) == 0) && of_kind < (change.aim == Aim::Pacing ? 1 : 3);
}

/// Whether two changes are much the same advice, so that only the better is listed.
bool are_alike(const Change& left, const Change& right) {
    const auto intersect = [](const auto& some, const auto& others) {
        return std::ranges::find_first_of(some, others) != some.end();
    };
    if (left.action == right.action) {
        return true;
    }
    if (left.kind != right.kind || left.changes_version != right.changes_version) {
        return false;
    }
    switch (left.kind) {
    case AdviceKind::Order: return left.aim == right.aim;
    case AdviceKind::Queue: return intersect(left.passes, right.passes);
    case AdviceKind::Dependency:
        return intersect(left.unordered, right.unordered) || intersect(left.resources, right.resources);
    default: return intersect(left.resources, right.resources);
    }
}

/// The best of each kind, in order of rank.
std::vector<Candidate> shortlist(const std::vector<Candidate>& candidates, const Figures& before, const Goal& goal) {
    std::vector<Candidate> ranked;
    std::ranges::copy_if(candidates, std::back_inserter(ranked), [&](const Candidate& each) {
        return each.change.listed && is_worthwhile(each, before, goal);
    });
    sort_by_rank(ranked, before, goal);
    std::vector<Candidate> kept;
    for (const Candidate& candidate : ranked) {
        const Change& change = candidate.change;
        if (has_room(kept, change) &&
            std::ranges::none_of(kept, [&change](const Candidate& each) { return are_alike(each.change, change); })) {
            kept.push_back(candidate);
        }
    }
    return kept;
}

/// The changes to measure exactly: the best of the screened ones, and those that screening cannot judge.
Changes finalists(Baseline& baseline, const std::vector<Candidate>& best_screened, const Goal& goal) {
    // A longer search can gain where the quick one does not. These are also the slowest trials, so they start first.
    Changes changes = order_changes(baseline, goal);
    for (Change& change : changes_of(best_screened)) {
        if (change.kind != AdviceKind::Order) {
            changes.push_back(std::move(change));
        }
    }
    if (!goal.any()) {
        move_to_end(changes, pacing_changes(baseline));
        move_to_end(changes, history_changes(baseline));
    }
    return changes;
}

std::string message_of(const Change& change) {
    std::string action = change.action + (change.needs_time_order ? " Let --order time reorder the passes." : "");
    if (change.reason.empty()) {
        return action;
    }
    // A dependency is news to the reader, so it comes before its remedy.
    return change.kind == AdviceKind::Dependency ? change.reason + " " + action : action + " " + change.reason;
}

Advice advice_from(const Baseline& baseline, const Trials& trials, const Change& change, const Trial& trial) {
    const EditedFrame edited = trials.edited({&change});
    Advice advice{.kind = change.kind,
                  .message = message_of(change),
                  .risks = change.risks,
                  .frame = edited.finished(),
                  .options = edited.options,
                  .figures = trial.figures};
    if (change.needs_time_order) {
        advice.risks.push_back(use_order(Order::Time).risks.front());
    }
    for (const std::string_view key : trial.newly_broken) {
        advice.risks.push_back(fmt::format("It breaks the budget '{}'.", key));
    }
    for (const PassId pass : change.passes) {
        advice.passes.push_back(baseline.frame.passes[pass].name);
    }
    for (const ResourceId resource : change.resources) {
        advice.resources.push_back(baseline.frame.resources[resource].name);
    }
    return advice;
}

Advice combined_advice(const Baseline& baseline, const Trials& trials, const Combination& combination,
                       const std::vector<Candidate>& listed) {
    Change all{.kind = AdviceKind::Combination};
    std::vector<std::string> steps;
    for (const Change& change : combination.changes) {
        merge(all, change);
        const auto same =
            std::ranges::find(listed, change.action, [](const Candidate& each) { return each.change.action; });
        steps.push_back(same == listed.end() ? change.action
                                             : fmt::format("{} (advice {})", change.action, same - listed.begin() + 1));
    }
    all.action = steps.size() == 1 ? "Make this change." : fmt::format("Make these {} changes together.", steps.size());
    all.reason.clear();
    Advice advice = advice_from(baseline, trials, all, combination.trial);
    advice.id = "best";
    advice.steps = std::move(steps);
    return advice;
}

} // namespace
} // namespace advising

AdviceList advise(const Outcome& outcome, const Goal& goal) {
    using namespace advising;
    Baseline baseline(outcome);
    Trials trials(baseline);
    AdviceList result{.before = trials.before().figures, .goal = goal};
    if (goal.any() && goal.reached_by(result.before)) {
        return result;
    }
    std::vector<Candidate> screened = screen_changes(baseline, trials, goal);
    Changes changes = finalists(baseline, shortlist(screened, result.before, goal), goal);
    const std::vector<Candidate> listed =
        shortlist(try_each(trials, std::move(changes), Accuracy::Exact), result.before, goal);
    for (const Candidate& candidate : listed) {
        Advice& advice = result.advice.emplace_back(advice_from(baseline, trials, candidate.change, candidate.trial));
        advice.id = std::to_string(result.advice.size());
    }

    if (const std::optional<Combination> combination =
            goal.any() ? combination_for_goal(baseline, trials, goal, std::move(screened), listed)
                       : best_combination(trials, screened, listed)) {
        result.advice.push_back(combined_advice(baseline, trials, *combination, listed));
    }
    result.trials = trials.count();
    result.limited = baseline.limited();
    return result;
}

} // namespace fgsim
