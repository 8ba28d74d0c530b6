#pragma once

#include "pipeline/outcome.hpp"

namespace fgsim {

/// The options to compile with. Under `--order time` the search's limit on the heap is what the budgets `heap` and
/// `memory` leave for it, unless the options have their own.
CompileOptions within_budgets(const Outcome& outcome, const PassSet& running);

/// An error for each budget of the outcome's frame that `run` breaks, and for the options' limit on the heap.
Diagnostics broken_budgets(const Outcome& outcome, const MeasuredPlan& run);

/// The key under `budgets` that one of those errors is about. The options' limit on the heap counts as "heap".
std::string_view budget_key(const Budgets& budgets, const Diagnostic& error);

} // namespace fgsim
