#include "report/changes/changes.hpp"

#include <fmt/format.h>

#include "model/estimates.hpp"
#include "support/display.hpp"
#include "support/escape.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

using TextLines = std::vector<std::string>;

/// Lists are cut short, because a pull-request comment has a limited size.
constexpr std::size_t max_markdown_items = 30;

struct NamedList {
    std::string_view heading;
    TextLines items;
};

/// One comparison as text that is not yet escaped. Every part but the rows can hold a user's text.
struct DiffSection {
    std::string title;
    std::string remark;
    std::vector<NamedList> lists;
    /// Each row has a label, the old value, the new value, the change and a verdict.
    std::vector<TextLines> rows;
    /// A sentence for below the rows, if their times rest on estimated costs.
    std::string estimates;

    bool is_quiet() const { return remark.empty() && lists.empty() && rows.empty(); }
};

/// A row for each metric that changed or that can have a budget.
std::vector<TextLines> metric_rows(const std::vector<MetricChange>& metrics) {
    const auto changed = [](const MetricChange& each) { return each.before != each.after; };
    const bool any = std::ranges::any_of(metrics, changed);
    std::vector<TextLines> rows;
    for (const MetricChange& each : metrics) {
        if (changed(each) || (any && !each.metric.budget.empty())) {
            const char* growth = each.past_tolerance ? "past tolerance" : "within tolerance";
            rows.push_back({std::string(each.metric.label), metric_text(each.before, each.metric.unit),
                            metric_text(each.after, each.metric.unit),
                            change_text(each.before, each.after, each.metric.unit),
                            each.can_fail && each.after > each.before ? growth : ""});
        }
    }
    return rows;
}

TextLines error_lines(const std::vector<SavedDiagnostic>& errors) {
    TextLines lines;
    for (const SavedDiagnostic& error : errors) {
        const std::string place = error.line != 0 ? fmt::format("{}:{}", error.file, error.line) : error.file;
        lines.push_back(fmt::format("{}{}{}: {} [{}]", place, place.empty() ? "" : ": ", error.severity, error.message,
                                    error.code));
    }
    return lines;
}

std::string estimates_note(const Comparison& result) {
    const auto metric = [&result](std::string_view key) {
        const auto found = std::ranges::find(result.metrics, key, [](const auto& each) { return each.metric.key; });
        return found != result.metrics.end() ? *found : MetricChange();
    };
    const MetricChange estimated = metric("estimated_passes");
    const MetricChange passes = metric("passes");
    const std::string before = estimate_remark("", estimated.before, passes.before);
    const std::string after = estimate_remark("", estimated.after, passes.after);
    if (before == after) {
        return before.empty() ? "" : fmt::format("Times are modeled, with {} on both sides.", before);
    }
    return fmt::format("Times are modeled, with {} on the old side and {} on the new.",
                       before.empty() ? "no cost estimated" : before, after.empty() ? "no cost estimated" : after);
}

std::string note_for(const Comparison& result) {
    if (!result.sides.is_whole()) {
        return result.sides.after != nullptr ? "Only the new report has this result."
                                             : "Only the old report has this result.";
    }
    if (result.sides.after->metrics.empty()) {
        return "No metrics to compare: the new side has no plan that runs.";
    }
    if (!result.not_compared.empty()) {
        return fmt::format("The {} is not compared: a report was saved by an older fgsim, and lacks it.",
                           result.not_compared.front().label);
    }
    return result.sides.before->metrics.empty() ? "No metrics to compare: the old side has no plan that runs." : "";
}

DiffSection section_of(const Comparison& result) {
    TextLines moved;
    for (const MovedPass& pass : result.moved) {
        moved.push_back(fmt::format("{}: from {} to {}", pass.name, pass.from, pass.to));
    }
    DiffSection section{result_title(result.sides.after != nullptr ? *result.sides.after : *result.sides.before),
                        note_for(result),
                        {{"New errors", error_lines(result.new_errors)},
                         {"Fixed errors", error_lines(result.fixed_errors)},
                         {"Passes added", result.added},
                         {"Passes removed", result.removed},
                         {"Newly culled", result.newly_culled},
                         {"No longer culled", result.no_longer_culled},
                         {"Moved to another queue", moved}},
                        metric_rows(result.metrics),
                        estimates_note(result)};
    std::erase_if(section.lists, [](const NamedList& list) { return list.items.empty(); });
    return section;
}

/// A section for each result in which something changed.
std::vector<DiffSection> sections_of(const Changes& changes) {
    std::vector<DiffSection> sections(changes.results.size());
    std::ranges::transform(changes.results, sections.begin(), section_of);
    std::erase_if(sections, [](const DiffSection& section) { return section.is_quiet(); });
    return sections;
}

std::string verdict(const Changes& changes, std::size_t changed) {
    std::size_t errors = 0;
    std::vector<std::string_view> grown;
    for (const Comparison& result : changes.results) {
        errors += result.new_errors.size();
        for (const MetricChange& each : result.metrics) {
            if (each.past_tolerance && std::ranges::count(grown, each.metric.label) == 0) {
                grown.push_back(each.metric.label);
            }
        }
    }
    std::string text = changes.ok() ? "ok" : "failed";
    text += errors == 0 ? "" : ", " + pluralize(errors, "new error");
    text += grown.empty() ? "" : fmt::format(", growth in {}", fmt::join(grown, ", "));
    if (changes.results.size() > 1) {
        return text + fmt::format("; {} of {} results to look at", changed, changes.results.size());
    }
    return text + (changed == 0 ? ", no change" : "");
}

std::string section_text(const DiffSection& section) {
    std::string text = section.remark.empty() ? "" : fmt::format("{}\n\n", section.remark);
    for (const NamedList& list : section.lists) {
        text += fmt::format("{}\n", list.heading);
        for (const std::string& item : list.items) {
            text += "  " + display_text(item) + '\n';
        }
        text += '\n';
    }
    Table table({Align::Left, Align::Right, Align::Right, Align::Right, Align::Left});
    table.add({"Metrics", "old", "new", "change", ""});
    for (TextLines row : section.rows) {
        row.front().insert(0, "  ");
        table.add(std::move(row));
    }
    return section.rows.empty()
               ? text
               : text + table.text() + (section.estimates.empty() ? "" : section.estimates + '\n') + '\n';
}

std::string section_markdown(const DiffSection& section) {
    std::string text = section.remark.empty() ? "" : fmt::format("\n{}\n", section.remark);
    if (!section.rows.empty()) {
        text += "\n| metric | old | new | change | |\n| --- | ---: | ---: | ---: | --- |\n";
    }
    for (const TextLines& row : section.rows) {
        text += fmt::format("| {} |\n", fmt::join(row, " | "));
    }
    text += section.rows.empty() || section.estimates.empty() ? "" : fmt::format("\n{}\n", section.estimates);
    for (const NamedList& list : section.lists) {
        const std::size_t shown = std::min(list.items.size(), max_markdown_items);
        text += fmt::format("\n**{}**\n\n", list.heading);
        for (const std::string& item : std::span(list.items).first(shown)) {
            text += "- " + markdown_text(item) + '\n';
        }
        text += shown < list.items.size() ? fmt::format("- *and {} more*\n", list.items.size() - shown) : "";
    }
    return text;
}

} // namespace

std::string metric_text(std::uint64_t value, MetricUnit unit) {
    if (unit == MetricUnit::Time) {
        return describe(Duration(value));
    }
    return unit == MetricUnit::Size ? describe_bytes(value) : fmt::to_string(value);
}

std::string change_text(std::uint64_t before, std::uint64_t after, MetricUnit unit) {
    if (before == after) {
        return "";
    }
    const char sign = after > before ? '+' : '-';
    const std::uint64_t size = std::max(before, after) - std::min(before, after);
    std::string text = sign + metric_text(size, unit);
    if (before != 0) {
        const double percent = 100 * static_cast<double>(size) / static_cast<double>(before);
        text += percent < 0.1 ? " (under 0.1%)" : fmt::format(" ({}{:.1f}%)", sign, percent);
    }
    return text;
}

std::string result_title(const Snapshot& result) {
    TextLines params;
    for (const auto& [name, value] : result.params) {
        params.push_back(fmt::format("{}={}", name, value));
    }
    return result.file + (result.plan.empty() ? "" : " with " + result.plan) +
           (params.empty() ? "" : fmt::format(" ({})", fmt::join(params, ", ")));
}

std::string changes_text(const Changes& changes) {
    const std::vector<DiffSection> sections = sections_of(changes);
    std::string text;
    for (const DiffSection& section : sections) {
        text +=
            (changes.results.size() > 1 ? "== " + display_text(section.title) + "\n\n" : "") + section_text(section);
    }
    return text + fmt::format("{} to {}: {}\n", display_text(changes.old_input), display_text(changes.new_input),
                              verdict(changes, sections.size()));
}

std::string changes_markdown(const Changes& changes) {
    const std::vector<DiffSection> sections = sections_of(changes);
    std::string text = fmt::format("### fgsim diff: {}\n\nFrom {} to {}.\n", verdict(changes, sections.size()),
                                   markdown_text(changes.old_input), markdown_text(changes.new_input));
    for (const DiffSection& section : sections) {
        text += (changes.results.size() > 1 ? "\n#### " + markdown_text(section.title) + '\n' : "") +
                section_markdown(section);
    }
    return text;
}

} // namespace fgsim
