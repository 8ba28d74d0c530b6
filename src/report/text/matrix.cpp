#include "report/text/matrix.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "support/display.hpp"
#include "support/text.hpp"

namespace fgsim {

std::string MatrixText::add(const Combination& combination, const Outcome& outcome, bool ok, Color color) {
    if (combination.index == 0) {
        *this = {};
    }
    Diagnostics fresh;
    for (const Diagnostic& each : outcome.diagnostics) {
        const Location& at = each.location;
        if (shown_
                .insert(fmt::format("{}:{}:{}:{}", at.source ? at.source->path : "", at.line, at.column, each.message))
                .second) {
            fresh.push_back(each);
        }
    }
    if (!ok) {
        if (++failed_ == 1) {
            suspects_ = combination.varied;
        }
        std::erase_if(suspects_, [&combination](const std::string& each) {
            return std::ranges::count(combination.varied, each) == 0;
        });
    }
    std::string text = diagnostics_text(fresh, color);
    if (!ok || !fresh.empty()) {
        text += display_text(fmt::format("{} with {}: {}, {}", outcome.file, fmt::join(combination.varied, " "),
                                         ok ? "ok" : "failed", severity_counts(outcome.diagnostics))) +
                '\n';
    }
    return combination.index + 1 == combination.count ? text + display_text(conclusion(combination, outcome)) + '\n'
                                                      : text;
}

std::string MatrixText::conclusion(const Combination& combination, const Outcome& outcome) const {
    const std::string all = pluralize(combination.count, "combination");
    if (failed_ == 0) {
        return fmt::format("{}: ok in {}", outcome.file, all);
    }
    return fmt::format("{}: failed in {} of {}{}{}", outcome.file, failed_, all,
                       suspects_.empty() ? "" : ", each time with ", fmt::join(suspects_, " "));
}

} // namespace fgsim
