#pragma once

#include <fgsim/frame.hpp>

#include "yaml/read_diagnostics.hpp"

// Reads `budgets` and `allow`, the keys that decide whether a valid frame passes its check.
namespace fgsim {

std::optional<Budgets> read_budgets(const Entry& entry, ReadDiagnostics& diagnostics);
/// Reports and skips each item that is not the code of a warning.
std::optional<std::vector<Code>> read_allow(const Entry& entry, ReadDiagnostics& diagnostics);

} // namespace fgsim
