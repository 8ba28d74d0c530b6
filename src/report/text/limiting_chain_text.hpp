#pragma once

#include <string>

#include "pipeline/outcome.hpp"

// The longest passes of the limiting chain. The outcome must have a run.
namespace fgsim {

/// The summary's section: a table with each pass's share of the frame time.
std::string limiting_chain_text(const Outcome& outcome);

/// Returns text such as "'A' (2 ms), 'B' (1 ms), and 3 more (500 us)", without escaping, or nothing for no pass.
std::string limiting_chain_line(const Outcome& outcome);

} // namespace fgsim
