#pragma once

#include <string>

#include "pipeline/outcome.hpp"

// The data that the report page shows, as JSON text. Only the page's scripts read it, so its keys are not a public
// format. Times are in microseconds. Text from the user goes through `display_text`, which also makes it valid UTF-8.
namespace fgsim {

/// Returns the whole document. The outcome must have a run.
std::string page_data(const Outcome& outcome, bool ok);

/// Returns the list of metrics that the page shows along its top.
std::string page_metrics(const Outcome& outcome);
/// Returns the list of diagnostics, each with the passes, resources and commands to mark.
std::string page_diagnostics(const Outcome& outcome);

/// Returns text such as "frame.yaml:7:3", or an empty string if the location is unknown.
std::string page_location(const Location& location);

} // namespace fgsim
