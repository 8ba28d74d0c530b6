#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// Writes a table with a row for each running pass, in order of start time. The outcome must have a run.
std::string timing_table_text(const Outcome& outcome);

} // namespace fgsim
