// Chooses sets of changes by greedy forward selection: each round tries every remaining change on top of those that
// were taken, and takes the best. Gains do not add up, so only a trial of the whole set says what it gains.
//
// For a goal, backward elimination then drops each change that the others make needless, and a set of three or more is
// compared with the pairs of the best changes. The search starts with the changes that keep the image, and allows the
// next tier only if those fall short.

#include "advise/combining.hpp"

#include <algorithm>

#include "advise/changes/changes.hpp"

namespace fgsim::advising {
namespace {

ChangeSet set_of(const std::vector<Change>& changes) {
    ChangeSet set;
    std::ranges::transform(changes, std::back_inserter(set), [](const Change& change) { return &change; });
    return set;
}

/// Tries each change of `pool` that can join `taken`, on top of them.
std::vector<Candidate> try_additions(Trials& trials, const std::vector<Change>& taken, std::vector<Change> pool,
                                     Accuracy accuracy) {
    std::erase_if(pool, [&taken](const Change& change) {
        return std::ranges::any_of(
            taken, [&change](const Change& other) { return conflict(change, other) || change.action == other.action; });
    });
    return try_each(trials, std::move(pool), accuracy, set_of(taken));
}

/// Whether an addition gains enough by itself, and keeps the time that the others gained.
bool adds_gain(const Candidate& addition, const Figures& current) {
    return is_worthwhile(addition, current, {}) && addition.trial.newly_broken.empty() &&
           gain(current.frame, addition.trial.figures.frame) > -least_gain;
}

Candidate& most_beneficial(std::vector<Candidate>& candidates, const Figures& current) {
    return *std::ranges::max_element(
        candidates, {}, [&current](const Candidate& each) { return benefit(current, each.trial.figures); });
}

void add_greedily(Trials& trials, Combination& combination, std::vector<Change> pool, Accuracy accuracy) {
    while (!pool.empty()) {
        const Figures current = combination.trial.figures;
        std::vector<Candidate> additions = try_additions(trials, combination.changes, std::move(pool), accuracy);
        std::erase_if(additions, [&current](const Candidate& each) { return !adds_gain(each, current); });
        sort_by_rank(additions, current, {});
        pool = changes_of(additions);
        if (!additions.empty()) {
            Candidate& chosen =
                additions.front().change.aim == Aim::Pacing ? additions.front() : most_beneficial(additions, current);
            combination.changes.push_back(std::move(chosen.change));
            combination.trial = std::move(chosen.trial);
        }
    }
}

/// The search for a goal among the changes up to one tier.
class GoalSearch {
public:
    GoalSearch(Baseline& baseline, Trials& trials, const Goal& goal, Tier tier, const std::vector<Candidate>& screened)
        : baseline_(baseline), trials_(trials), goal_(goal), tier_(tier) {
        constexpr std::size_t most_of_a_kind = 12;
        for (const Candidate& candidate : screened) {
            const auto alike = std::ranges::count(pool_, candidate.change.kind, &Change::kind);
            if (is_allowed(candidate.change) && static_cast<std::size_t>(alike) < most_of_a_kind) {
                pool_.push_back(candidate.change);
            }
        }
    }

    /// The result has a screening trial.
    Combination run() {
        Combination found = select_forward();
        eliminate_backward(found);
        if (found.changes.size() > 2) {
            replace_by_pair(found);
        }
        return found;
    }

private:
    bool is_allowed(const Change& change) const { return tier_of(change) <= tier_ && !change.changes_version; }
    Share shortfall_of(const Trial& trial) const { return shortfall(goal_, trial.figures); }

    /// The peak moves as the heap shrinks, so each round also has the changes for the peak that is left.
    std::vector<Change> pool_for(const Trial& current) {
        std::vector<Change> pool = pool_;
        if (shortfall({.heap = goal_.heap, .memory = goal_.memory}, current.figures) != 0) {
            for (Change& change : memory_changes(baseline_, current.peak, goal_)) {
                if (is_allowed(change) && std::ranges::find(pool, change.action, &Change::action) == pool.end()) {
                    pool.push_back(std::move(change));
                }
            }
        }
        return pool;
    }

    Combination select_forward() {
        constexpr std::size_t most_changes = 16;
        // Where the heap has several equal peaks, only the change that lowers the last of them gains anything.
        constexpr std::size_t most_without_gain = 3;
        Combination current{.trial = trials_.before()};
        Combination best = current;
        while (shortfall_of(best.trial) != 0 && current.changes.size() < most_changes &&
               current.changes.size() <= best.changes.size() + most_without_gain) {
            std::vector<Candidate> additions =
                try_additions(trials_, current.changes, pool_for(current.trial), Accuracy::Screening);
            std::erase_if(additions, [&](const Candidate& each) {
                const bool moves_peak = each.change.aim == Aim::Memory && each.trial.peak != current.trial.peak;
                return shortfall_of(each.trial) >= shortfall_of(current.trial) + (moves_peak ? 1 : 0);
            });
            if (additions.empty()) {
                break;
            }
            sort_by_rank(additions, current.trial.figures, goal_);
            Candidate& chosen = *std::ranges::min_element(
                additions, {}, [&](const Candidate& each) { return shortfall_of(each.trial); });
            current.changes.push_back(std::move(chosen.change));
            current.trial = std::move(chosen.trial);
            if (shortfall_of(current.trial) < shortfall_of(best.trial)) {
                best = current;
            }
        }
        return best;
    }

    void eliminate_backward(Combination& found) {
        for (std::size_t index = found.changes.size(); index-- > 0;) {
            ChangeSet others = set_of(found.changes);
            others.erase(others.begin() + static_cast<std::ptrdiff_t>(index));
            std::optional<Trial> without = trials_.run_one(others, Accuracy::Screening);
            if (without && shortfall_of(*without) <= shortfall_of(found.trial)) {
                found.changes.erase(found.changes.begin() + static_cast<std::ptrdiff_t>(index));
                found.trial = std::move(*without);
            }
        }
    }

    void replace_by_pair(Combination& found) {
        if (shortfall_of(found.trial) != 0) {
            return;
        }
        std::size_t tried = 0;
        for (auto first = pool_.begin(); first != pool_.end() && tried < baseline_.trial_limit(); ++first) {
            std::vector<Candidate> pairs =
                try_additions(trials_, {*first}, {first + 1, pool_.end()}, Accuracy::Screening);
            tried += pairs.size();
            const auto reaching =
                std::ranges::find(pairs, 0, [&](const Candidate& each) { return shortfall_of(each.trial); });
            if (reaching != pairs.end()) {
                found = {{*first, std::move(reaching->change)}, std::move(reaching->trial)};
                return;
            }
        }
    }

    Baseline& baseline_;
    Trials& trials_;
    Goal goal_;
    Tier tier_;
    std::vector<Change> pool_;
};

/// Lowers each limit that the exact figures miss, by the error of the screened ones.
Goal tightened(Goal goal, const Goal& wanted, const Figures& screened, const Figures& exact) {
    const auto tighten = [](auto& limit, const auto& most, auto estimate, auto value) {
        if (most && value > *most && value > estimate) {
            limit = *most - std::min(*most, value - estimate);
        }
    };
    tighten(goal.heap, wanted.heap, screened.heap, exact.heap);
    tighten(goal.memory, wanted.memory, screened.total, exact.total);
    tighten(goal.frame_time, wanted.frame_time, screened.frame, exact.frame);
    return goal;
}

} // namespace

std::vector<Change> memory_changes(Baseline& baseline, const std::vector<ResourceId>& peak, const Goal& goal) {
    std::vector<ResourceId> resources = peak;
    for (const ResourceId id : baseline.frame.resources.ids()) {
        if (goal.memory && baseline.frame.resources[id].history) {
            resources.push_back(id);
        }
    }
    Changes changes = lifetime_changes(baseline, peak);
    std::ranges::move(quality_changes(baseline, std::move(resources)), std::back_inserter(changes));
    return changes;
}

std::optional<Combination> best_combination(Trials& trials, std::vector<Candidate> screened,
                                            const std::vector<Candidate>& listed) {
    const Figures& before = trials.before().figures;
    std::vector<Change> on_gpu;
    std::vector<Change> on_cpu;
    const auto keeps_image = [](const Change& change) {
        return tier_of(change) == Tier::SameImage && !change.changes_version;
    };
    for (const Candidate& candidate : listed) {
        if (keeps_image(candidate.change)) {
            (candidate.change.aim == Aim::Pacing ? on_cpu : on_gpu).push_back(candidate.change);
        }
    }
    // The change that gains most may be too large to be listed.
    std::erase_if(screened,
                  [&](const Candidate& each) { return !keeps_image(each.change) || !adds_gain(each, before); });
    if (!screened.empty()) {
        on_gpu.push_back(std::move(most_beneficial(screened, before).change));
    }
    Combination combination{.trial = trials.before()};
    add_greedily(trials, combination, std::move(on_gpu), Accuracy::Screening);
    std::optional<Trial> exact = trials.run_one(set_of(combination.changes), Accuracy::Exact);
    if (!exact || !exact->newly_broken.empty()) {
        return std::nullopt;
    }
    combination.trial = std::move(*exact);
    add_greedily(trials, combination, std::move(on_cpu), Accuracy::Exact);
    const auto is_all_of_it = [&combination](const Candidate& each) {
        return combination.changes.size() == 1 && each.change.action == combination.changes.front().action;
    };
    const bool gains = std::ranges::any_of(combination.changes, [&](const Change& change) {
        return is_worthwhile({change, combination.trial}, before, {});
    });
    return gains && std::ranges::none_of(listed, is_all_of_it) ? std::optional(std::move(combination)) : std::nullopt;
}

std::optional<Combination> combination_for_goal(Baseline& baseline, Trials& trials, const Goal& goal,
                                                std::vector<Candidate> screened, const std::vector<Candidate>& listed) {
    constexpr int most_tries = 3;
    const Figures& before = trials.before().figures;
    // A change that helps one limit and harms another is kept, because a further change may make up for it.
    std::erase_if(screened, [&](const Candidate& each) {
        const Figures& after = each.trial.figures;
        return !(goal.frame_time && after.frame < before.frame) &&
               !((goal.heap || goal.memory) && after.total < before.total);
    });
    sort_by_rank(screened, before, goal);
    std::optional<Combination> best;
    Share nearest = shortfall(goal, before);
    for (const Tier tier : {Tier::SameImage, Tier::LowerQuality, Tier::FasterShader}) {
        const bool can_help = tier == Tier::FasterShader ? goal.frame_time.has_value()
                                                         : tier == Tier::SameImage || goal.heap || goal.memory;
        // A longer search than screening's can make one change enough.
        for (const auto& [change, trial] : listed) {
            if (tier_of(change) == tier && !change.changes_version && shortfall(goal, trial.figures) < nearest) {
                nearest = shortfall(goal, trial.figures);
                best = {{change}, trial};
            }
        }
        Goal target = goal;
        for (int tries = 0; can_help && tries < most_tries && nearest != 0; ++tries) {
            Combination found = GoalSearch(baseline, trials, target, tier, screened).run();
            const Figures estimate = found.trial.figures;
            std::optional<Trial> exact = trials.run_one(set_of(found.changes), Accuracy::Exact);
            if (exact && shortfall(goal, exact->figures) < nearest) {
                nearest = shortfall(goal, exact->figures);
                best = {std::move(found.changes), *exact};
            }
            if (!exact || !target.reached_by(estimate)) {
                break;
            }
            target = tightened(target, goal, estimate, exact->figures);
        }
    }
    return best;
}

} // namespace fgsim::advising
