#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// Writes the frame's timeline in the Chrome trace format, which Perfetto opens. The outcome must have a run.
std::string trace_json(const Outcome& outcome);

} // namespace fgsim
