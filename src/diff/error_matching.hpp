#pragma once

#include <span>
#include <vector>

#include "diff/snapshot.hpp"

namespace fgsim {

/// The diagnostics of two results that have no counterpart in the other result, each list in its original order.
struct UnmatchedDiagnostics {
    std::vector<SavedDiagnostic> only_before;
    std::vector<SavedDiagnostic> only_after;
};

/// Pairs diagnostics one to one by what they are about, whatever their wording and their line numbers.
UnmatchedDiagnostics match_diagnostics(std::span<const SavedDiagnostic> before, std::span<const SavedDiagnostic> after);

} // namespace fgsim
