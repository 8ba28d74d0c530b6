#include "advise/scoring.hpp"

#include <algorithm>
#include <cmath>

namespace fgsim::advising {
namespace {

Share share_of(double part, double whole) {
    constexpr double largest = 1e6;
    return std::llround(1e6 * std::clamp(part / std::max(whole, 1.0), -largest, largest));
}

/// The gain in frame interval, and a part of that in latency.
Share pacing_gain(const Figures& before, const Figures& after) {
    if (!before.pacing || !after.pacing) {
        return 0;
    }
    const Share interval = gain(before.pacing->interval, after.pacing->interval);
    const Share latency = gain(before.pacing->latency, after.pacing->latency);
    if (latency < 0) {
        return interval + std::max(latency / 8, -std::abs(interval) / 2);
    }
    // A lower latency counts only if the frame rate stays.
    return interval + (interval > -least_gain ? latency / 4 : 0);
}

/// With CPU costs, the frame interval counts as much as the time of one frame alone.
Share time_gain(const Figures& before, const Figures& after) {
    const Share frame = gain(before.frame, after.frame);
    return before.pacing && after.pacing ? (frame + gain(before.pacing->interval, after.pacing->interval)) / 2 : frame;
}

Aim aim_of(const Change& change, const Figures& before, const Figures& after) {
    if (change.kind != AdviceKind::Queue && change.kind != AdviceKind::Order && change.kind != AdviceKind::Dependency) {
        return change.aim;
    }
    return gain(before.frame, after.frame) >= least_gain ? Aim::FrameTime : Aim::Memory;
}

Share rank_score(const Candidate& candidate, const Figures& before) {
    const Change& change = candidate.change;
    const Figures& after = candidate.trial.figures;
    if (change.aim == Aim::Correctness || change.kind == AdviceKind::Cost) {
        return change.kind == AdviceKind::Cost ? gain(before.frame, after.frame) : 0;
    }
    const Share score = change.aim == Aim::Pacing ? pacing_gain(before, after) : benefit(before, after);
    // The work that a change takes counts against it, so that the smaller of two like changes wins.
    const Share discount = std::min<Share>(40, work_of(change));
    return score - std::abs(score) * (10'000 - change.weight * (100 - discount)) / 10'000;
}

} // namespace

Share gain(Duration before, Duration after) {
    return share_of(static_cast<double>((before - after).count()), static_cast<double>(before.count()));
}

Share gain(Bytes before, Bytes after) {
    return share_of(static_cast<double>(before) - static_cast<double>(after), static_cast<double>(before));
}

Share benefit(const Figures& before, const Figures& after) {
    // So 16 MiB count as much as 1% of the frame time.
    constexpr double bytes_worth_a_frame = 1600.0 * 1024 * 1024;
    const Share memory =
        share_of(static_cast<double>(before.total) - static_cast<double>(after.total), bytes_worth_a_frame);
    return memory + time_gain(before, after);
}

Share shortfall(const Goal& goal, const Figures& figures) {
    const auto over = [](const auto& limit, auto value) {
        return limit && value > *limit ? std::max<Share>(1, -gain(*limit, value)) : 0;
    };
    return over(goal.heap, figures.heap) + over(goal.memory, figures.total) + over(goal.frame_time, figures.frame);
}

bool is_worthwhile(const Candidate& candidate, const Figures& before, const Goal& goal) {
    const Figures& after = candidate.trial.figures;
    if (goal.any() && shortfall(goal, after) >= shortfall(goal, before)) {
        return false;
    }
    const Share time = gain(before.frame, after.frame);
    const Share memory = std::max(gain(before.heap, after.heap), gain(before.total, after.total));
    switch (candidate.change.aim) {
    case Aim::FrameTime: return time >= least_gain;
    case Aim::Memory: return memory >= least_gain && (goal.any() || memory + time_gain(before, after) > 0);
    case Aim::Pacing: return pacing_gain(before, after) >= least_gain;
    case Aim::Correctness: break;
    }
    return true;
}

void sort_by_rank(std::vector<Candidate>& candidates, const Figures& before, const Goal& goal) {
    std::ranges::stable_sort(candidates, {}, [&](const Candidate& candidate) {
        const Share missing = shortfall(goal, candidate.trial.figures);
        // Of the changes that reach a goal, the least work is the best.
        const int work = goal.any() && missing == 0 ? work_of(candidate.change) : 0;
        return std::tuple(tier_of(candidate.change), missing, work, -rank_score(candidate, before));
    });
}

std::vector<Candidate> try_each(Trials& trials, std::vector<Change> changes, Accuracy accuracy,
                                const ChangeSet& taken) {
    std::vector<ChangeSet> sets;
    sets.reserve(changes.size());
    for (const Change& change : changes) {
        sets.emplace_back(taken).push_back(&change);
    }
    std::vector<std::optional<Trial>> results = trials.run(sets, accuracy);
    std::vector<Candidate> candidates;
    for (std::size_t index = 0; index < changes.size(); ++index) {
        if (results[index]) {
            changes[index].aim = aim_of(changes[index], trials.before().figures, results[index]->figures);
            candidates.push_back({std::move(changes[index]), std::move(*results[index])});
        }
    }
    return candidates;
}

std::vector<Change> changes_of(const std::vector<Candidate>& candidates) {
    std::vector<Change> changes;
    std::ranges::transform(candidates, std::back_inserter(changes), &Candidate::change);
    return changes;
}

} // namespace fgsim::advising
