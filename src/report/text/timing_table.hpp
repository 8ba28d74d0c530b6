#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// A row for each pass that runs, in the order in which they start. The outcome must have a run.
std::string timing_table_text(const Outcome& outcome);

} // namespace fgsim
