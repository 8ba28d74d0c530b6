#pragma once

#include <set>

#include "diagnostics/printer.hpp"
#include "pipeline/combinations.hpp"
#include "pipeline/outcome.hpp"

namespace fgsim {

/// Writes the text of `check --matrix`: each diagnostic once, each combination that fails, and a last line for each
/// file.
class MatrixText {
public:
    /// Returns the text to print for one combination. A file's combinations must be added in order.
    std::string add(const Combination& combination, const Outcome& outcome, bool ok, Color color);

private:
    std::string conclusion(const Combination& combination, const Outcome& outcome) const;

    std::set<std::string> shown_;
    std::size_t failed_ = 0;
    /// The settings that every failing combination has.
    std::vector<std::string> common_settings_;
};

} // namespace fgsim
