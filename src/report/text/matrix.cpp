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
    Diagnostics new_diagnostics;
    for (const Diagnostic& each : outcome.diagnostics) {
        const Location& at = each.location;
        if (shown_
                .insert(fmt::format("{}:{}:{}:{}", at.source ? at.source->path : "", at.line, at.column, each.message))
                .second) {
            new_diagnostics.push_back(each);
        }
    }
    if (!ok) {
        if (++failed_ == 1) {
            common_settings_ = combination.varied;
        }
        std::erase_if(common_settings_, [&combination](const std::string& each) {
            return std::ranges::count(combination.varied, each) == 0;
        });
    }
    std::string text = diagnostics_text(new_diagnostics, color);
    if (!ok || !new_diagnostics.empty()) {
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
                       common_settings_.empty() ? "" : ", each time with ", fmt::join(common_settings_, " "));
}

} // namespace fgsim
