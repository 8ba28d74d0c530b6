#pragma once

#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

// The outcome must have an analysis.
namespace fgsim {

std::string uniform_summary_text(const Outcome& outcome);
/// A table for each pass that has constants.
std::string uniforms_text(const Outcome& outcome);
/// The same for the JSON report: an object for each pass.
std::vector<std::string> uniform_items(const Outcome& outcome);

} // namespace fgsim
