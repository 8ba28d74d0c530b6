#include <algorithm>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "model/describe.hpp"
#include "report/ci/ci_reports.hpp"
#include "support/escape.hpp"

namespace fgsim {
namespace {

/// For the table and for the list. GitHub refuses a comment of over 65,536 characters.
constexpr std::size_t max_bytes = 30'000;

/// As many as fit.
std::string first_of(const std::vector<std::string>& items) {
    std::string text;
    for (std::size_t index = 0; index < items.size(); ++index) {
        if (text.size() + items[index].size() > max_bytes) {
            return text + fmt::format("\nAnd {} more, which `--format text` shows.\n", items.size() - index);
        }
        text += items[index];
    }
    return text;
}

std::string row(const Verdict& verdict) {
    const std::string start = fmt::format("| {0} | {1}{2}{1} |", markdown_text(subject_of(verdict)),
                                          verdict.ok ? "" : "**", result_of(verdict));
    if (!verdict.summary) {
        return start + " | | | | |\n";
    }
    const Summary& summary = *verdict.summary;
    return fmt::format("{} {} | {} | {} | {} | {} |\n", start, summary.passes, describe_bytes(summary.heap_bytes),
                       describe(summary.frame), summary.barriers, summary.waits);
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

} // namespace

// What fails comes first, so that it is never what is cut.
std::string markdown_report(std::span<const Verdict> verdicts) {
    std::vector<std::string> rows;
    for (const bool ok : {false, true}) {
        for (const Verdict& verdict : verdicts) {
            if (verdict.ok == ok) {
                rows.push_back(row(verdict));
            }
        }
    }
    Diagnostics diagnostics = distinct_diagnostics(verdicts);
    std::ranges::stable_partition(diagnostics,
                                  [](const Diagnostic& each) { return severity(each.code) == Severity::Error; });
    std::vector<std::string> items;
    std::ranges::transform(diagnostics, std::back_inserter(items), list_item);

    const auto failed = std::ranges::count(verdicts, false, &Verdict::ok);
    return fmt::format("### fgsim: {}\n\n"
                       "| frame | result | passes | heap | modelled frame time | barriers | waits |\n"
                       "| --- | --- | ---: | ---: | ---: | ---: | ---: |\n{}{}{}",
                       failed == 0 ? "ok" : fmt::format("{} of {} failed", failed, verdicts.size()), first_of(rows),
                       items.empty() ? "" : "\n", first_of(items));
}

} // namespace fgsim
