#pragma once

#include <string>

#include "report/page/page_data.hpp"

namespace fgsim {

/// Writes the interactive report as one self-contained HTML file. The outcome must have a run.
std::string html_page(const Outcome& outcome, bool ok, const PageAdvice& advice);

} // namespace fgsim
