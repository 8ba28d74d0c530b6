// Many changes gain nothing in today's order: they only allow a better one. If shadow passes must precede a culling
// pass that SSAO needs, then SSAO cannot overlap them. Removing that dependency gains nothing until SSAO also moves to
// the compute queue and the shadows move beside it.
//
// So the unchanged frame, and the frame without each such dependency, are each given to the scheduler of `--order time`
// with every pass free to leave the main queue. The chains that it moves in the unchanged frame become changes, alone
// and all together. A removal counts if its schedule is clearly faster than any of those, and really runs the passes in
// an order that was forbidden. It then takes along the moves that it made possible.

#include "advise/rescheduling.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "advise/changes/changes.hpp"
#include "support/text.hpp"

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

bool overlap(const Trial& trial, PassId first, PassId second) {
    const auto& one = trial.passes[first];
    const auto& other = trial.passes[second];
    return one && other && one->span.start < other->span.end && other->span.start < one->span.end;
}

/// Makes a change rank by what it gains over `otherwise`, which must be longer than its frame and at most `before`.
void credit_only_gain_over(Duration otherwise, Duration before, Candidate& candidate) {
    const Duration frame = candidate.trial.figures.frame;
    candidate.change.weight = static_cast<int>(candidate.change.weight * (otherwise - frame) / (before - frame));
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

    /// The moves whose passes run beside a pass that they were ordered against in the unchanged frame.
    std::vector<ChainMove> newly_possible(std::vector<ChainMove> moves, const Trial& scheduled) const {
        const auto is_new = [&](PassId moved) {
            const PassSet ancestors = baseline_.with_ancestors({moved});
            for (const PassId other : ancestors.ids()) {
                if (other != moved && overlap(scheduled, moved, other) &&
                    (ancestors[other] || baseline_.with_ancestors({other})[moved])) {
                    return true;
                }
            }
            return false;
        };
        std::erase_if(moves, [&](const ChainMove& move) { return std::ranges::none_of(move.passes, is_new); });
        return moves;
    }

    /// The removal with these moves, if it then clearly gains more than it does alone and than the moves do alone.
    std::optional<Candidate> with_what_it_needs(const Candidate& removal, const std::vector<ChainMove>& moves) {
        std::vector<Candidate> tried = try_in_both_orders({with_moves(removal.change, moves)});
        if (tried.empty()) {
            return std::nullopt;
        }
        Candidate& together = tried.front();
        Change only_moves = with_moves({}, moves);
        only_moves.needs_time_order = together.change.needs_time_order;
        const std::optional<Trial> control = trials_.run_one({&only_moves}, Accuracy::Screening);
        const Duration before = trials_.before().figures.frame;
        const Duration without = std::min(before, control ? control->figures.frame : before);
        const Duration with = together.trial.figures.frame;
        if (gain(std::min(without, removal.trial.figures.frame), with) < clear_gain ||
            !uses_new_freedom(removal.change, together.trial)) {
            return std::nullopt;
        }
        credit_only_gain_over(without, before, together);
        if (gain(before, without) >= least_gain) {
            together.change.risks.push_back(fmt::format("The new {} would gain {} even with the dependency.",
                                                        moves.empty() ? "order" : "schedule",
                                                        describe(before - without)));
        }
        return std::move(together);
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
    for (Candidate& candidate : candidates) {
        if (candidate.change.needs_time_order) {
            credit_only_gain_over(reordered, trials.before().figures.frame, candidate);
        }
    }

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
        const Candidate& removal = *removals[index];
        const std::vector<ChainMove> moves = rescheduler.moves_in(*schedules[index + 1]);
        const std::vector<ChainMove> needed = moves.size() <= baseline.trial_limit() / 8
                                                  ? rescheduler.newly_possible(moves, *schedules[index + 1])
                                                  : moves;
        if (std::optional<Candidate> found = rescheduler.with_what_it_needs(removal, needed)) {
            candidates.push_back(std::move(*found));
        }
        // With every move it is too large to be listed, but may be the start of the best combination.
        if (needed.size() != moves.size()) {
            Change whole = rescheduler.with_moves(removal.change, moves);
            whole.listed = false;
            std::ranges::move(rescheduler.try_in_both_orders({std::move(whole)}), std::back_inserter(candidates));
        }
    }
    return candidates;
}

} // namespace fgsim::advising
