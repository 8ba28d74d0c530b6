#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// The interactive report, as one file that needs nothing else. The outcome must have a run.
std::string html_page(const Outcome& outcome, bool ok);

} // namespace fgsim
