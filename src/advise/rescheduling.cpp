// A dependency that carries no data often costs nothing in today's schedule: it only forbids a better one. If shadow
// passes must precede a culling pass that SSAO needs, then SSAO cannot overlap them. Removing that dependency gains
// nothing until SSAO also moves to the compute queue and the shadows move beside it.
//
// So the unchanged frame, and the frame without each such dependency, are each given to the scheduler of `--order time`
// with every pass free to leave the main queue. A removal counts if its schedule is faster than the unchanged frame's,
// and really runs the passes in an order that was forbidden. The queues that the scheduler chose then become part of
// the change.

#include "advise/rescheduling.hpp"

#include <algorithm>
#include <map>

#include "advise/changes/changes.hpp"

namespace fgsim::advising {
namespace {

/// `--order time`, at the effort that screening uses, so that the schedule that was found is the one that is promised.
Change quick_time_order(const Baseline& baseline) {
    if (baseline.outcome.options.order == Order::Time) {
        return {};
    }
    Change change = use_order(Order::Time, Aim::FrameTime);
    change.edits.emplace_back([](EditedFrame& edited) { edited.options.effort = Effort::Fast; });
    return change;
}

Change free_to_schedule(const Baseline& baseline, const std::vector<PassId>& offloadable) {
    Change change = quick_time_order(baseline);
    change.edits.emplace_back([offloadable](EditedFrame& edited) {
        for (const PassId pass : offloadable) {
            edited.frame.passes[pass].queue = "auto";
        }
    });
    return change;
}

Change with_chosen_queues(const Baseline& baseline, Change change, const std::vector<PassId>& offloadable,
                          const Trial& scheduled) {
    std::map<QueueId, std::vector<PassId>> moves;
    for (const PassId pass : offloadable) {
        if (scheduled.passes[pass] && scheduled.passes[pass]->queue != baseline.queue(pass)) {
            moves[scheduled.passes[pass]->queue].push_back(pass);
        }
    }
    for (const auto& [queue, passes] : moves) {
        merge(change, move_to_queue(baseline, passes, queue));
    }
    return change;
}

bool uses_new_freedom(const Change& change, const Trial& trial) {
    return change.unordered.empty() || std::ranges::any_of(change.unordered, [&trial](const auto& pair) {
               const auto& earlier = trial.passes[pair.first];
               const auto& later = trial.passes[pair.second];
               return earlier && later && later->span.start < earlier->span.end;
           });
}

/// The change with the queues of `scheduled`, and with `--order time` only if that gains.
std::optional<Candidate> with_schedule(const Baseline& baseline, Trials& trials, const Change& change,
                                       const std::vector<PassId>& offloadable, const Trial& scheduled) {
    Change moved = with_chosen_queues(baseline, change, offloadable, scheduled);
    if (moved.edits.empty()) {
        return std::nullopt;
    }
    Change reordered = moved;
    merge(reordered, quick_time_order(baseline));
    std::vector<Candidate> both = try_each(trials, {std::move(moved), std::move(reordered)}, Accuracy::Screening);
    if (both.empty()) {
        return std::nullopt;
    }
    const bool order_gains = gain(both.front().trial.figures.frame, both.back().trial.figures.frame) >= least_gain / 2;
    return std::move(order_gains ? both.back() : both.front());
}

} // namespace

std::vector<Candidate> rescheduled_candidates(Baseline& baseline, Trials& trials,
                                              const std::vector<Candidate>& screened) {
    const std::vector<PassId> offloadable = offloadable_passes(baseline);
    const Change free = free_to_schedule(baseline, offloadable);
    const Change unchanged;
    Duration to_beat = trials.before().figures.frame;
    std::vector<const Candidate*> removals;
    for (const Candidate& candidate : screened) {
        if (candidate.change.kind == AdviceKind::Dependency) {
            removals.push_back(&candidate);
        } else if (candidate.change.kind == AdviceKind::Queue || candidate.change.kind == AdviceKind::Order) {
            to_beat = std::min(to_beat, candidate.trial.figures.frame);
        }
    }
    baseline.keep_first(removals, baseline.trial_limit() / 16);
    std::vector<ChangeSet> sets{{&unchanged, &free}};
    for (const Candidate* removal : removals) {
        sets.push_back({&removal->change, &free});
    }
    const std::vector<std::optional<Trial>> schedules = trials.run(sets, Accuracy::Screening);

    std::vector<Candidate> candidates;
    for (std::size_t index = 0; index < sets.size(); ++index) {
        const Change& change = *sets[index].front();
        const Duration limit = index == 0 ? to_beat : std::min(to_beat, removals[index - 1]->trial.figures.frame);
        const auto wins = [&](const Trial& trial) {
            return gain(limit, trial.figures.frame) >= least_gain && uses_new_freedom(change, trial);
        };
        if (schedules[index] && wins(*schedules[index])) {
            std::optional<Candidate> candidate =
                with_schedule(baseline, trials, change, offloadable, *schedules[index]);
            if (candidate && wins(candidate->trial)) {
                candidates.push_back(std::move(*candidate));
            }
        }
        if (index == 0 && schedules[index]) {
            to_beat = std::min(to_beat, schedules[index]->figures.frame);
        }
    }
    return candidates;
}

} // namespace fgsim::advising
