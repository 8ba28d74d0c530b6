#pragma once

#include "advise/trials.hpp"

namespace fgsim::advising {

/// A share of a figure, in millionths. It is positive for a gain.
using Share = std::int64_t;
/// Smaller gains are left out.
inline constexpr Share least_gain = 5'000;

Share gain(Duration before, Duration after);
Share gain(Bytes before, Bytes after);

/// Gains and losses of time, memory and latency on one scale, which is the share of the frame time.
Share benefit(const Figures& before, const Figures& after);

/// How far the figures are over the goal, as a sum of shares. It is 0 only if they reach it.
Share shortfall(const Goal& goal, const Figures& figures);

/// A change that has been tried.
struct Candidate {
    Change change;
    Trial trial;
};

/// Whether it gains enough in the figure that it aims at. With no goal, it must also save more memory than it loses
/// time.
bool is_worthwhile(const Candidate& candidate, const Figures& before, const Goal& goal);

/// Sorts by tier, then by the distance to the goal, by the work if they reach it, and then by benefit.
void sort_by_rank(std::vector<Candidate>& candidates, const Figures& before, const Goal& goal);

/// Tries each change on top of `taken`, and drops those that give no valid frame.
std::vector<Candidate> try_each(Trials& trials, std::vector<Change> changes, Accuracy accuracy,
                                const ChangeSet& taken = {});

std::vector<Change> changes_of(const std::vector<Candidate>& candidates);

} // namespace fgsim::advising
