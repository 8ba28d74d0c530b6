#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// Writes the interactive report as one self-contained HTML file. The outcome must have a run.
std::string html_page(const Outcome& outcome, bool ok);

} // namespace fgsim
