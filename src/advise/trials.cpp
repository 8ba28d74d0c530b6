#include "advise/trials.hpp"

#include <algorithm>

#include "pipeline/budgets.hpp"
#include "pipeline/pipeline.hpp"
#include "support/parallel.hpp"

namespace fgsim::advising {
namespace {

std::vector<std::string_view> broken_budget_keys(const Outcome& outcome) {
    std::vector<std::string_view> keys;
    for (const Diagnostic& error : broken_budgets(outcome, *outcome.run)) {
        keys.push_back(budget_key(outcome.frame.budgets, error));
    }
    return keys;
}

std::ptrdiff_t count_warnings(const Outcome& outcome) {
    return std::ranges::count(outcome.diagnostics, Severity::Warning,
                              [](const Diagnostic& diagnostic) { return severity(diagnostic.code); });
}

/// `order` has the id that each of the outcome's passes had before they were reordered.
Trial trial_of(const Outcome& outcome, const std::vector<PassId>& order, const Baseline& baseline) {
    const MeasuredPlan& run = *outcome.run;
    Trial trial{.figures = {.frame = run.summary.frame,
                            .heap = run.summary.heap_bytes,
                            .total = run.summary.total_bytes,
                            .waits = run.summary.waits,
                            .pacing = run.timing.pacing},
                .transient_bytes = run.summary.transient_bytes,
                .newly_broken = broken_budget_keys(outcome)};
    trial.passes.resize(baseline.frame.passes.size());
    for (const PassId pass : outcome.frame.passes.ids()) {
        if (trial.passes.has(order[pass.index()])) {
            trial.passes[order[pass.index()]] = run.timing.passes[pass];
        }
    }
    std::ranges::copy_if(run.live_at_peak, std::back_inserter(trial.peak),
                         [&](ResourceId id) { return baseline.frame.resources.has(id); });
    if (!trial.newly_broken.empty()) {
        for (const std::string_view key : broken_budget_keys(baseline.outcome)) {
            std::erase(trial.newly_broken, key);
        }
    }
    return trial;
}

void set_heap(Figures& figures, Bytes heap) {
    figures.total = figures.total - std::min(figures.total, figures.heap) + heap;
    figures.heap = heap;
}

} // namespace

Trials::Trials(const Baseline& baseline)
    : baseline_(baseline), before_(trial_of(baseline.outcome, edited({}).order, baseline)) {
    if (const std::optional<Trial> screened = measure({}, Accuracy::Screening)) {
        screened_before_ = screened->figures;
    }
}

EditedFrame Trials::edited(const ChangeSet& set) const {
    EditedFrame result(baseline_.frame, baseline_.outcome.options);
    for (const Change* change : set) {
        for (const auto& edit : change->edits) {
            edit(result);
        }
        if (change->needs_time_order) {
            result.options.order = Order::Time;
            result.options.effort = Effort::Fast;
        }
    }
    return result;
}

std::optional<Trial> Trials::measure(const ChangeSet& set, Accuracy accuracy) const {
    EditedFrame changed = edited(set);
    if (!set.empty() && std::ranges::all_of(set, [](const Change* change) { return change->aim == Aim::Pacing; })) {
        // The plan does not depend on the CPU's settings, so it need not be compiled again.
        Trial trial = before_;
        trial.figures.pacing = simulate_steady_state(changed.frame, baseline_.analysis, baseline_.run.plan,
                                                     baseline_.outcome.device, baseline_.run.timing)
                                   ->pacing;
        return trial;
    }
    const bool skips_packing =
        accuracy == Accuracy::Screening && baseline_.outcome.options.effort != Effort::Fast && changed.options.alias;
    if (accuracy == Accuracy::Screening) {
        changed.options.effort = Effort::Fast;
        changed.frame.cpu.reset();
        for (Pass& pass : changed.frame.passes) {
            pass.cpu.reset();
        }
    }
    const Outcome outcome = check_built_frame(changed.finished(), baseline_.outcome.device, changed.options);
    if (!outcome.run || count_warnings(outcome) > count_warnings(baseline_.outcome)) {
        return std::nullopt;
    }
    Trial trial = trial_of(outcome, changed.order, baseline_);
    Figures& figures = trial.figures;
    if (skips_packing) {
        set_heap(figures, outcome.run->summary.peak_live_bytes);
    }
    if (accuracy == Accuracy::Screening && screened_before_) {
        const Bytes heap = figures.heap + before_.figures.heap;
        set_heap(figures, heap - std::min(heap, screened_before_->heap));
        figures.frame += before_.figures.frame - screened_before_->frame;
    }
    // A change must keep to a --max-heap that it adds.
    const std::optional<Bytes> most = changed.options.max_heap;
    return most != baseline_.outcome.options.max_heap && figures.heap > most ? std::nullopt
                                                                             : std::optional(std::move(trial));
}

std::vector<std::optional<Trial>> Trials::run(const std::vector<ChangeSet>& sets, Accuracy accuracy) {
    count_ += sets.size();
    std::vector<std::optional<Trial>> results(sets.size());
    parallel_for(sets.size(), [&](std::size_t index) { results[index] = measure(sets[index], accuracy); });
    return results;
}

std::optional<Trial> Trials::run_one(const ChangeSet& set, Accuracy accuracy) {
    return std::move(run({set}, accuracy).front());
}

} // namespace fgsim::advising
