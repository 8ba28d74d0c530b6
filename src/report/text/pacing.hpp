#pragma once

#include <string>

#include "pipeline/outcome.hpp"

// Reports the frame interval, latency and bottleneck. The outcome must have a run with a steady state.
namespace fgsim {

std::string pacing_text(const Outcome& outcome);
/// Returns the JSON report's `steady_state` object, indented to be a member of a result.
std::string pacing_json(const Outcome& outcome);

} // namespace fgsim
