#pragma once

#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

// Reports the constant-buffer layout of each pass's shader constants. The outcome must have an analysis.
namespace fgsim {

std::string uniform_summary_text(const Outcome& outcome);
/// Writes a table for each pass that has constants.
std::string uniforms_text(const Outcome& outcome);
/// Gives the same data for the JSON report, as an object for each pass.
std::vector<std::string> uniform_items(const Outcome& outcome);

} // namespace fgsim
