#pragma once

#include <string>

#include "pipeline/outcome.hpp"
#include "report/advice/command_lines.hpp"

// The data that the report page shows, as JSON text. Only the page's scripts read it, so its keys are not a public
// format. Times are in microseconds. Text from the user goes through `display_text`, which also makes it valid UTF-8.
namespace fgsim {

struct PageAdvice {
    FrameArguments arguments;
    /// If this is empty, the page gives the command that finds the advice.
    std::optional<AdviceList> list;
};

/// Returns the whole document. The outcome must have a run.
std::string page_data(const Outcome& outcome, bool ok, const PageAdvice& advice);

/// Returns the list of metrics that the page shows along its top.
std::string page_metrics(const Outcome& outcome);
/// Returns the list of diagnostics, each with the passes, resources and commands to mark.
std::string page_diagnostics(const Outcome& outcome);
/// Returns the overview's tree of groups, children first, and which of them it collapses.
std::string page_groups(const Outcome& outcome);
/// Returns every dependency and fence between two passes. The page reduces them for the boxes that it shows.
std::string page_edges(const Outcome& outcome);
/// Returns the work of the CPU's threads in one period of the steady state, or null if the frame has no CPU costs.
std::string page_threads(const Outcome& outcome);
/// Returns the contents of the panel of advice.
std::string page_advice(const Outcome& outcome, const PageAdvice& advice);

/// Returns text such as "frame.yaml:7:3", or an empty string if the location is unknown.
std::string page_location(const Location& location);

} // namespace fgsim
