#pragma once

#include <string>

#include "pipeline/outcome.hpp"

// The outcome must have a run with traffic.
namespace fgsim {

/// The totals, and what could be memoryless.
std::string tile_summary_text(const Outcome& outcome);
/// Each render pass with its load and store actions, and why it does not continue an earlier one.
std::string render_passes_text(const Outcome& outcome);
/// The same for the JSON report: the totals as one object, and an object for each render pass.
std::string traffic_json(const Outcome& outcome);
std::vector<std::string> render_pass_items(const Outcome& outcome);

} // namespace fgsim
