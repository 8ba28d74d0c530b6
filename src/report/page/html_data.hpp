#pragma once

#include <string>
#include <vector>

#include "pipeline/outcome.hpp"
#include "support/display.hpp"
#include "yaml/inline_writer.hpp"

// What the page shows, as JSON. Its keys are private to report/page. Times are in microseconds.
namespace fgsim {

std::string page_data(const Outcome& outcome, bool ok);

/// The figures along the top.
std::string page_figures(const Outcome& outcome);
/// The diagnostics, each with the passes, resources and commands that it marks.
std::string page_findings(const Outcome& outcome);

/// "frame.yaml:7:3"; empty if unknown.
std::string page_place(const Location& location);

inline std::string page_text(std::string_view text) {
    return inline_text(display_text(text), Syntax::Json);
}

} // namespace fgsim
