// Many changes gain nothing in today's order: they only allow a better one. If shadow passes must precede a culling
// pass that SSAO needs, then SSAO cannot overlap them. Removing that dependency gains nothing until SSAO also moves to
// the compute queue and the shadows move beside it.
//
// So the unchanged frame, and the frame without each such dependency, are each given to the scheduler of `--order time`
// with every pass free to leave the main queue. The chains that it moves in the unchanged frame become changes, alone
// and all together. A removal counts if its schedule is clearly faster than any of those, and really runs the passes in
// an order that was forbidden. It then takes along the moves that it needs.

#include "advise/rescheduling.hpp"

#include <algorithm>
#include <map>

#include "advise/changes/changes.hpp"

namespace fgsim::advising {
namespace {

/// A quick search varies by a few tenths of a percent between equivalent frames, so a removal must gain more than that.
constexpr Share clear_gain = 2 * least_gain;

/// A chain of passes, and the queue that it goes to.
struct ChainMove {
    std::vector<PassId> passes;
    QueueId queue;
};

bool uses_new_freedom(const Change& change, const Trial& trial) {
    return std::ranges::any_of(change.unordered, [&trial](const auto& pair) {
        const auto& earlier = trial.passes[pair.first];
        const auto& later = trial.passes[pair.second];
        return earlier && later && later->span.start < earlier->span.end;
    });
}

class Rescheduler {
public:
    Rescheduler(const Baseline& baseline, Trials& trials)
        : baseline_(baseline), trials_(trials), offloadable_(offloadable_passes(baseline)) {}

    /// The change, with the order and the queues left to the scheduler.
    Change with_free_schedule(Change change) const {
        change.edits.emplace_back([passes = offloadable_](EditedFrame& edited) {
            for (const PassId pass : passes) {
                edited.frame.passes[pass].queue = "auto";
            }
        });
        return with_moves(std::move(change), {});
    }

    std::vector<ChainMove> moves_in(const Trial& scheduled) const {
        std::map<QueueId, std::vector<PassId>> moved;
        for (const PassId pass : offloadable_) {
            if (scheduled.passes[pass] && scheduled.passes[pass]->queue != baseline_.queue(pass)) {
                moved[scheduled.passes[pass]->queue].push_back(pass);
            }
        }
        std::vector<ChainMove> moves;
        for (const auto& [queue, passes] : moved) {
            for (std::vector<PassId>& chain : chains_among(baseline_, passes)) {
                moves.push_back({std::move(chain), queue});
            }
        }
        return moves;
    }

    /// The change, with these moves and with `--order time`.
    Change with_moves(Change change, const std::vector<ChainMove>& moves) const {
        std::map<QueueId, std::vector<PassId>> moved;
        for (const ChainMove& move : moves) {
            moved[move.queue].insert(moved[move.queue].end(), move.passes.begin(), move.passes.end());
        }
        for (auto& [queue, passes] : moved) {
            std::ranges::sort(passes);
            merge(change, move_to_queue(baseline_, passes, queue));
        }
        change.needs_time_order = baseline_.outcome.options.order != Order::Time;
        return change;
    }

    /// Drops the moves that gain next to nothing.
    std::vector<ChainMove> needed_moves(const Change& change, const std::vector<ChainMove>& moves) {
        Changes variants;
        for (std::size_t index = 0; index < moves.size(); ++index) {
            std::vector<ChainMove> others = moves;
            others.erase(others.begin() + static_cast<std::ptrdiff_t>(index));
            variants.push_back(with_moves(change, others));
        }
        variants.push_back(with_moves(change, moves));
        const std::vector<Candidate> tried = try_each(trials_, variants, Accuracy::Screening);
        if (tried.size() != variants.size()) {
            return moves;
        }
        std::vector<ChainMove> needed;
        for (std::size_t index = 0; index < moves.size(); ++index) {
            if (gain(tried[index].trial.figures.frame, tried.back().trial.figures.frame) >= least_gain / 2) {
                needed.push_back(moves[index]);
            }
        }
        // Two moves may each be needless only because of the other.
        const Change fewer = with_moves(change, needed);
        const std::optional<Trial> result = trials_.run_one({&fewer}, Accuracy::Screening);
        return result && gain(result->figures.frame, tried.back().trial.figures.frame) < clear_gain ? needed : moves;
    }

    /// Tries each change, and takes `--order time` away from those that gain as much without it.
    std::vector<Candidate> try_in_both_orders(Changes changes) {
        std::vector<Candidate> candidates = try_each(trials_, std::move(changes), Accuracy::Screening);
        for (Candidate& candidate : candidates) {
            Change plain = candidate.change;
            if (std::exchange(plain.needs_time_order, false)) {
                for (Candidate& tried : try_each(trials_, {std::move(plain)}, Accuracy::Screening)) {
                    if (gain(tried.trial.figures.frame, candidate.trial.figures.frame) < least_gain / 2) {
                        candidate = std::move(tried);
                    }
                }
            }
        }
        return candidates;
    }

private:
    const Baseline& baseline_;
    Trials& trials_;
    std::vector<PassId> offloadable_;
};

/// Each chain that the scheduler moves in the unchanged frame, and all of them together.
Changes scheduled_moves(Baseline& baseline, Rescheduler& rescheduler, const Trial& scheduled) {
    std::vector<ChainMove> moves = rescheduler.moves_in(scheduled);
    Changes changes;
    if (moves.size() > 1) {
        // Several chains rank by their mean gain, so that the list shows them one by one.
        changes.push_back(rescheduler.with_moves({.weight = std::max(1, 100 / static_cast<int>(moves.size()))}, moves));
    }
    baseline.keep_first(moves, baseline.trial_limit() / 32);
    for (const ChainMove& move : moves) {
        changes.push_back(rescheduler.with_moves({}, {move}));
    }
    return changes;
}

} // namespace

std::vector<Candidate> rescheduled_candidates(Baseline& baseline, Trials& trials,
                                              const std::vector<Candidate>& screened) {
    Rescheduler rescheduler(baseline, trials);
    Duration to_beat = trials.before().figures.frame;
    Duration reordered = to_beat;
    std::vector<const Candidate*> removals;
    for (const Candidate& candidate : screened) {
        const AdviceKind kind = candidate.change.kind;
        if (kind == AdviceKind::Dependency) {
            removals.push_back(&candidate);
        } else if (kind == AdviceKind::Queue || kind == AdviceKind::Order) {
            to_beat = std::min(to_beat, candidate.trial.figures.frame);
            reordered = kind == AdviceKind::Order ? std::min(reordered, candidate.trial.figures.frame) : reordered;
        }
    }
    baseline.keep_first(removals, std::max<std::size_t>(1, baseline.trial_limit() / 24));
    Changes freed{rescheduler.with_free_schedule({})};
    for (const Candidate* removal : removals) {
        freed.push_back(rescheduler.with_free_schedule(removal->change));
    }
    std::vector<ChangeSet> sets;
    std::ranges::transform(freed, std::back_inserter(sets), [](const Change& change) { return ChangeSet{&change}; });
    const std::vector<std::optional<Trial>> schedules = trials.run(sets, Accuracy::Screening);
    if (!schedules.front()) {
        return {};
    }

    std::vector<Candidate> candidates =
        rescheduler.try_in_both_orders(scheduled_moves(baseline, rescheduler, *schedules.front()));
    to_beat = std::min(to_beat, schedules.front()->figures.frame);
    for (const Candidate& candidate : candidates) {
        to_beat = std::min(to_beat, candidate.trial.figures.frame);
    }
    // A move must not take the credit for what the order gains alone.
    std::erase_if(candidates, [reordered](const Candidate& each) {
        return each.change.needs_time_order && gain(reordered, each.trial.figures.frame) < least_gain;
    });

    const auto wins = [&](std::size_t index, const Trial& trial) {
        const Candidate& alone = *removals[index];
        return gain(std::min(to_beat, alone.trial.figures.frame), trial.figures.frame) >= clear_gain &&
               uses_new_freedom(alone.change, trial);
    };
    std::vector<std::size_t> winners;
    for (std::size_t index = 0; index < removals.size(); ++index) {
        if (schedules[index + 1] && wins(index, *schedules[index + 1])) {
            winners.push_back(index);
        }
    }
    constexpr std::size_t most_winners = 4;
    std::ranges::stable_sort(winners, {}, [&](std::size_t index) { return schedules[index + 1]->figures.frame; });
    winners.resize(std::min(winners.size(), most_winners));
    for (const std::size_t index : winners) {
        const Change& removal = removals[index]->change;
        std::vector<ChainMove> moves = rescheduler.moves_in(*schedules[index + 1]);
        if (moves.size() <= baseline.trial_limit() / 32) {
            moves = rescheduler.needed_moves(removal, moves);
        }
        for (Candidate& candidate : rescheduler.try_in_both_orders({rescheduler.with_moves(removal, moves)})) {
            if (wins(index, candidate.trial)) {
                candidates.push_back(std::move(candidate));
            }
        }
    }
    return candidates;
}

} // namespace fgsim::advising
