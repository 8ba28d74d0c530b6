#include <algorithm>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "model/describe.hpp"
#include "report/ci/ci_reports.hpp"
#include "report/report_helpers.hpp"
#include "support/escape.hpp"

namespace fgsim {
namespace {

/// The size limit of the table, and also of the list. GitHub refuses a comment of over 65,536 characters.
constexpr std::size_t max_bytes = 30'000;
constexpr std::size_t max_chain_bytes = 4'000;

/// Joins as many items as fit in `most` bytes, and says how many were left out.
std::string join_until_full(const std::vector<std::string>& items, std::size_t most = max_bytes) {
    std::string text;
    for (std::size_t index = 0; index < items.size(); ++index) {
        if (text.size() + items[index].size() > most) {
            return text + fmt::format("\nAnd {} more, which `--format text` shows.\n", items.size() - index);
        }
        text += items[index];
    }
    return text;
}

std::string metric_cells(const Summary& summary) {
    return fmt::format(" {} | {} | {}{} | {} | {} | {} | {} |\n", summary.passes, describe_bytes(summary.heap_bytes),
                       describe(summary.frame), estimate_remark(", ", summary), summary.barriers, summary.waits,
                       describe_bytes(summary.persistent_bytes), describe_bytes(summary.total_bytes));
}

std::string row(const CheckResult& result) {
    const std::string start = fmt::format("| {0} | {1}{2}{1} |", markdown_text(input_description(result)),
                                          result.ok ? "" : "**", status_text(result));
    if (!result.summary) {
        return start + " | | | | | | |\n";
    }
    return start + metric_cells(*result.summary) +
           (result.engine_order ? "| *in the engine's own order* | |" + metric_cells(*result.engine_order) : "");
}

std::string list_item(const Diagnostic& diagnostic) {
    std::string text =
        fmt::format("- **{}** `{}` at {}: {}\n", name(severity(diagnostic.code)), name(diagnostic.code),
                    markdown_text(location_text(diagnostic.location)), markdown_text(diagnostic.message));
    for (const std::string& line : notes_and_help(diagnostic)) {
        text += fmt::format("  - {}\n", markdown_text(line));
    }
    return text;
}

std::string limiting_chains_section(std::span<const CheckResult> results) {
    std::vector<std::string> items;
    for (const CheckResult& result : results) {
        if (!result.limiting_chain.empty()) {
            items.push_back(fmt::format("- {}: {}\n", markdown_text(input_description(result)),
                                        markdown_text(result.limiting_chain)));
        }
    }
    return items.empty() ? ""
                         : "\nLongest on the limiting chain, which sets the frame time:\n\n" +
                               join_until_full(items, max_chain_bytes);
}

} // namespace

// Failures and errors come first, so that they are the last to be cut.
std::string markdown_report(std::span<const CheckResult> results) {
    std::vector<std::string> rows;
    for (const bool ok : {false, true}) {
        for (const CheckResult& result : results) {
            if (result.ok == ok) {
                rows.push_back(row(result));
            }
        }
    }
    Diagnostics diagnostics = distinct_diagnostics(results);
    std::ranges::stable_partition(diagnostics,
                                  [](const Diagnostic& each) { return severity(each.code) == Severity::Error; });
    std::vector<std::string> items;
    std::ranges::transform(diagnostics, std::back_inserter(items), list_item);

    const auto failed = std::ranges::count(results, false, &CheckResult::ok);
    return fmt::format("### fgsim: {}\n\n"
                       "| frame | result | passes | heap | modeled frame time | barriers | waits | persistent memory | "
                       "total memory |\n"
                       "| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n{}{}{}",
                       failed == 0 ? "ok" : fmt::format("{} of {} failed", failed, results.size()),
                       join_until_full(rows), items.empty() ? "" : "\n", join_until_full(items)) +
           limiting_chains_section(results);
}

} // namespace fgsim
