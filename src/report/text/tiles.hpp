#pragma once

#include <string>

#include "pipeline/outcome.hpp"

// Reports the attachment loads and stores of a tile-based GPU. The outcome must have a run with traffic.
namespace fgsim {

/// Lists the total traffic, and the resources that could be memoryless.
std::string tile_summary_text(const Outcome& outcome);
/// Lists each render pass with its load and store actions, and why it was not merged into an earlier one.
std::string render_passes_text(const Outcome& outcome);
/// These give the same data for the JSON report: one object with the totals, and an object for each render pass.
std::string traffic_json(const Outcome& outcome);
std::vector<std::string> render_pass_items(const Outcome& outcome);

} // namespace fgsim
