#include "report/text/matrix.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "diagnostics/printer.hpp"
#include "report/report_helpers.hpp"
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
    const auto keep_highest = [&](std::optional<Highest>& highest, auto metric) {
        if (outcome.run && (!highest || outcome.run->summary.*metric > highest->summary.*metric)) {
            highest = {outcome.run->summary, combination.varied};
        }
    };
    keep_highest(most_memory_, &Summary::total_bytes);
    keep_highest(longest_frame_, &Summary::frame);
    std::string text = diagnostics_text(new_diagnostics, color);
    if (!ok || !new_diagnostics.empty()) {
        text += display_text(fmt::format("{} with {}: {}, {}", outcome.file, fmt::join(combination.varied, " "),
                                         ok ? "ok" : "failed", severity_counts(outcome.diagnostics))) +
                '\n';
    }
    if (combination.index + 1 != combination.count) {
        return text;
    }
    return text + highest_text(outcome) + display_text(conclusion(combination, outcome)) + '\n';
}

std::string MatrixText::highest_text(const Outcome& outcome) const {
    if (failed_ != 0 || !most_memory_ || !longest_frame_) {
        return {};
    }
    const auto line = [&outcome](const std::string& figure, const Highest& highest) {
        return display_text(fmt::format("{}: {}, with {}", outcome.file, figure, fmt::join(highest.settings, " "))) +
               '\n';
    };
    return line(fmt::format("the most total memory is {} ({} persistent)",
                            describe_bytes(most_memory_->summary.total_bytes),
                            describe_bytes(most_memory_->summary.persistent_bytes)),
                *most_memory_) +
           line(fmt::format("the longest modeled frame time is {}{}", describe(longest_frame_->summary.frame),
                            estimate_remark(", ", longest_frame_->summary)),
                *longest_frame_);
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
