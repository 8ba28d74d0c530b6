#pragma once

#include <set>

#include "diagnostics/printer.hpp"
#include "pipeline/combinations.hpp"
#include "pipeline/outcome.hpp"

namespace fgsim {

/// The text of `check --matrix`: each diagnostic once, the combinations that fail, and a last line for each file.
class MatrixText {
public:
    /// Takes a file's combinations in order, and gives what to print for each.
    std::string add(const Combination& combination, const Outcome& outcome, bool ok, Color color);

private:
    std::string conclusion(const Combination& combination, const Outcome& outcome) const;

    std::set<std::string> shown_;
    std::size_t failed_ = 0;
    /// The settings that every failing combination has.
    std::vector<std::string> suspects_;
};

} // namespace fgsim
