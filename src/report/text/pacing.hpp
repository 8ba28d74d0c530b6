#pragma once

#include <string>

#include "pipeline/outcome.hpp"

// The outcome must have a run with a steady state.
namespace fgsim {

std::string pacing_text(const Outcome& outcome);
/// One object, laid out as a member of a result.
std::string pacing_json(const Outcome& outcome);

} // namespace fgsim
