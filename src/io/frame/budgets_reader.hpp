#pragma once

#include <fgsim/frame.hpp>

#include "yaml/read_diagnostics.hpp"

// The keys that decide whether a sound frame passes: `budgets` and `allow`.
namespace fgsim {

std::optional<Budgets> read_budgets(const Entry& entry, ReadDiagnostics& diagnostics);
/// Reports and leaves out each item that is not a warning's code.
std::optional<std::vector<Code>> read_allow(const Entry& entry, ReadDiagnostics& diagnostics);

} // namespace fgsim
