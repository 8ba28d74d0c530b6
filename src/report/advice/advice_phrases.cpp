#include "report/advice/advice_phrases.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "report/changes/changes.hpp"
#include "report/report_helpers.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

/// The figures that a goal limits, each with its distance from the limit if it is over.
std::string figures_against_goal(const Goal& goal, const Figures& figures) {
    std::vector<std::string> parts;
    const auto add = [&parts](std::string_view label, auto value, const auto& limit, auto show) {
        if (limit) {
            parts.push_back(fmt::format("{} {}{}", label, show(value),
                                        value > *limit ? fmt::format(" ({} over)", show(value - *limit)) : ""));
        }
    };
    add("heap", figures.heap, goal.heap, describe_bytes);
    add("total memory", figures.total, goal.memory, describe_bytes);
    add("frame", figures.frame, goal.frame_time, [](Duration time) { return describe(time); });
    return fmt::to_string(fmt::join(parts, ", "));
}

/// The frame's budgets and --max-heap, as far as a goal can express them.
Goal budgets_as_goal(const Outcome& outcome) {
    const auto most = [](const auto& budget) { return budget ? std::optional(budget->most) : std::nullopt; };
    const Budgets& budgets = outcome.frame.budgets;
    Goal goal{most(budgets.heap), most(budgets.memory), most(budgets.frame_time)};
    if (const auto& limit = outcome.options.max_heap) {
        goal.heap = std::min(*limit, goal.heap.value_or(*limit));
    }
    return goal;
}

} // namespace

std::string_view kind_label(AdviceKind kind) {
    static constexpr std::array<std::string_view, 12> labels{"Queue",
                                                             "Order",
                                                             "Dependency",
                                                             "Lifetime",
                                                             "Memoryless",
                                                             "Frames in flight",
                                                             "Task threads",
                                                             "Format, a trade of quality",
                                                             "Size, a trade of quality",
                                                             "Cost, hypothetical",
                                                             "History",
                                                             "Combination"};
    return labels.at(static_cast<std::size_t>(kind));
}

std::string figures_text(const Figures& figures) {
    std::string text =
        fmt::format("frame {}, heap {}, total memory {}, {}", describe(figures.frame), describe_bytes(figures.heap),
                    describe_bytes(figures.total), pluralize(figures.waits, "wait"));
    if (const auto& pacing = figures.pacing) {
        text += fmt::format(", interval {}, latency {}", describe(pacing->interval), describe(pacing->latency));
    }
    return text;
}

std::vector<FigureChange> figure_changes(const Figures& before, const Figures& after) {
    std::vector<FigureChange> changes;
    const auto add = [&changes](std::string_view label, std::uint64_t from, std::uint64_t to, MetricUnit unit) {
        if (from != to) {
            changes.push_back({fmt::format("{} {}", label, change_text(from, to, unit)), to < from});
        }
    };
    const auto add_time = [&add](std::string_view label, Duration from, Duration to) {
        add(label, static_cast<std::uint64_t>(from.count()), static_cast<std::uint64_t>(to.count()), MetricUnit::Time);
    };
    add_time("frame", before.frame, after.frame);
    add("heap", before.heap, after.heap, MetricUnit::Size);
    if (before.total - before.heap != after.total - after.heap) {
        add("total memory", before.total, after.total, MetricUnit::Size);
    }
    if (before.pacing && after.pacing) {
        add_time("interval", before.pacing->interval, after.pacing->interval);
        add_time("latency", before.pacing->latency, after.pacing->latency);
    }
    if (before.waits != after.waits) {
        changes.push_back({fmt::format("waits {} to {}", before.waits, after.waits), after.waits < before.waits});
    }
    std::ranges::stable_partition(changes, &FigureChange::is_gain);
    return changes;
}

std::vector<std::string> figure_change_phrases(const Figures& before, const Figures& after) {
    std::vector<std::string> phrases;
    bool after_gain = false;
    for (const FigureChange& change : figure_changes(before, after)) {
        const bool starts_losses = after_gain && !change.is_gain;
        if (!phrases.empty()) {
            phrases.back() += starts_losses ? ';' : ',';
        }
        phrases.push_back((starts_losses ? "but " : "") + change.text);
        after_gain = change.is_gain;
    }
    if (phrases.empty()) {
        phrases.emplace_back("no figure changes");
    }
    return phrases;
}

std::string goal_verdict(const AdviceReport& report) {
    const AdviceList& list = report.list;
    if (!list.goal.any()) {
        return "";
    }
    const std::string goal = "The goal " + goal_argument(list.goal);
    const std::string figures = figures_against_goal(list.goal, report.best_figures());
    if (list.goal.reached_by(list.before)) {
        return fmt::format("{} is reached with no change: {}.", goal, figures);
    }
    if (&report.best_figures() == &list.before) {
        return fmt::format("{} is not reached, and no change that was tried gets nearer than {}.", goal, figures);
    }
    const std::string changes = pluralize(list.advice.back().steps.size(), "change");
    return report.reaches_goal()
               ? fmt::format("{} is reached with the {} listed as 'best': {}.", goal, changes, figures)
               : fmt::format("{} is not reached. The nearest is {}, with the {} listed as 'best'.", goal, figures,
                             changes);
}

std::vector<std::string> frame_remarks(const AdviceReport& report) {
    const Outcome& outcome = report.outcome;
    std::vector<std::string> remarks{fmt::format("Now: {}.", figures_text(report.list.before))};
    if (const auto& own = outcome.engine_order) {
        remarks.push_back(fmt::format("In the engine's own order ({}): {}.", outcome.frame.engine,
                                      figures_text({own->frame, own->heap_bytes, own->total_bytes, own->waits})));
        remarks.emplace_back(
            "The advice is for the reordered frame. Add --order declared for advice in the engine's order.");
    }
    remarks.push_back(
        fmt::format("Times come from a model of the device{}.", estimate_remark(", with ", outcome.run->summary)));
    if (const Goal budgets = budgets_as_goal(outcome);
        !report.list.goal.any() && !budgets.reached_by(report.list.before)) {
        remarks.push_back(fmt::format("The frame is over its budget. Add --goal {} to look for changes that meet it.",
                                      goal_argument(budgets)));
    }
    return remarks;
}

std::string search_remark(const AdviceList& list) {
    if (list.goal.any() && list.goal.reached_by(list.before)) {
        return "";
    }
    return fmt::format("{}{} compiled and simulated.{}", list.advice.empty() ? "No change gains 0.5% or more. " : "",
                       pluralize(list.trials, "changed frame was", "changed frames were"),
                       list.limited ? " The frame is large, so only the most promising changes were tried." : "");
}

} // namespace fgsim
