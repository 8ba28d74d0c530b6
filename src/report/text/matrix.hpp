#pragma once

#include <set>

#include "diagnostics/printer.hpp"
#include "pipeline/combinations.hpp"
#include "pipeline/outcome.hpp"

namespace fgsim {

/// Writes the text of `check --matrix`: each diagnostic once, each combination that fails, and a last line for each
/// file. If all pass, that line follows the most memory and the longest frame that any of them needs.
class MatrixText {
public:
    /// Returns the text to print for one combination. A file's combinations must be added in order.
    std::string add(const Combination& combination, const Outcome& outcome, bool ok, Color color);

private:
    /// The combination that has the highest value of some metric so far.
    struct Highest {
        Summary summary;
        std::vector<std::string> settings;
    };

    std::string highest_text(const Outcome& outcome) const;
    std::string conclusion(const Combination& combination, const Outcome& outcome) const;

    std::set<std::string> shown_;
    std::size_t failed_ = 0;
    std::optional<Highest> most_memory_;
    std::optional<Highest> longest_frame_;
    /// The settings that every failing combination has.
    std::vector<std::string> common_settings_;
};

} // namespace fgsim
