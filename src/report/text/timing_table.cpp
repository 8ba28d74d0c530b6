#include "report/text/timing_table.hpp"

#include <algorithm>
#include <map>

#include "report/report_helpers.hpp"
#include "report/scopes.hpp"
#include "support/display.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

/// Sorts the running passes by start time. Passes that start together keep the order of their queue's list.
std::vector<PassId> passes_by_start_time(const MeasuredPlan& run) {
    std::vector<PassId> passes;
    for (const auto& commands : run.plan.queues) {
        for (const Command& command : commands) {
            if (const auto* action = command.as<RunPass>()) {
                passes.push_back(action->pass);
            }
        }
    }
    std::ranges::stable_sort(passes, {}, [&](PassId pass) { return run.timing.passes[pass]->span.start; });
    return passes;
}

std::string remarks(bool limiting, bool estimated) {
    return fmt::format("{}{}{}", limiting ? "limiting" : "", limiting && estimated ? ", " : "",
                       estimated ? "estimated" : "");
}

/// A table of totals for each scope, nested scopes included, sorted by path. It is empty if no pass has a scope.
std::string scopes_text(const Outcome& outcome) {
    struct Total {
        Duration start = Duration::max();
        Duration end{};
        Duration cost{};
        std::size_t passes = 0;
    };
    std::map<std::string_view, Total> totals;
    for (const PassId pass : outcome.run->timing.order) {
        const PassTiming& timing = *outcome.run->timing.passes[pass];
        for (const std::string_view scope : enclosing_scopes(outcome.frame.passes[pass].scope)) {
            Total& total = totals[scope];
            total = {std::min(total.start, timing.span.start), std::max(total.end, timing.span.end),
                     total.cost + timing.cost, total.passes + 1};
        }
    }
    Table table({Align::Right, Align::Right, Align::Right, Align::Right, Align::Left});
    table.add({"start", "end", "cost", "passes", "scope"});
    for (const auto& [scope, total] : totals) {
        table.add({microseconds_text(total.start), microseconds_text(total.end), microseconds_text(total.cost),
                   std::to_string(total.passes), display_text(scope)});
    }
    return totals.empty() ? "" : "\nBy scope, each with the scopes within it:\n\n" + table.text();
}

} // namespace

std::string timing_table_text(const Outcome& outcome) {
    const MeasuredPlan& run = *outcome.run;
    const PassSet limiting = limiting_set(run);
    Table table({Align::Right, Align::Right, Align::Right, Align::Right, Align::Left, Align::Left, Align::Left});
    table.add({"start", "end", "cost", "level", "queue", "pass", "remarks"});
    for (const PassId pass : passes_by_start_time(run)) {
        const PassTiming& timing = *run.timing.passes[pass];
        table.add(
            {microseconds_text(timing.span.start), microseconds_text(timing.span.end), microseconds_text(timing.cost),
             std::to_string(run.levels[pass]), abbreviate(outcome.device.queues[timing.queue].name, name_columns),
             abbreviate(outcome.frame.passes[pass].name, name_columns), remarks(limiting[pass], timing.estimated)});
    }
    return fmt::format("Frame {}, in microseconds, from a model of device {} and not measured.\n"
                       "A pass takes longer than its cost while queues overlap. Gaps are barriers and waits.\n"
                       "limiting: on the limiting chain, which sets the frame time.\n"
                       "estimated: the cost comes from the bytes touched.\n\n"
                       "{}\nThe frame ends at {}{}.\n{}",
                       display_text(quote(outcome.frame.name)), display_text(quote(outcome.device.name)), table.text(),
                       microseconds_text(run.timing.frame), estimate_remark(", with ", run.summary),
                       scopes_text(outcome));
}

} // namespace fgsim
