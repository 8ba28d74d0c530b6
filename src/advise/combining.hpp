#pragma once

#include "advise/scoring.hpp"

namespace fgsim::advising {

/// Changes that are made together, and their exact trial.
struct Combination {
    std::vector<Change> changes;
    Trial trial;
};

/// The most beneficial set of changes that keeps the image and the budgets, unless that is one of `listed`.
std::optional<Combination> best_combination(Trials& trials, std::vector<Candidate> screened,
                                            const std::vector<Candidate>& listed);

/// A smallest set of changes that reaches the goal, or else the set that comes nearest. It returns nothing if no change
/// helps. `screened` are all changes that were tried alone, and `listed` those with exact figures.
std::optional<Combination> combination_for_goal(Baseline& baseline, Trials& trials, const Goal& goal,
                                                std::vector<Candidate> screened, const std::vector<Candidate>& listed);

/// The changes that might lower the heap while these transients are at its peak, or else the memory that the goal
/// limits.
std::vector<Change> memory_changes(Baseline& baseline, const std::vector<ResourceId>& peak, const Goal& goal);

} // namespace fgsim::advising
