#pragma once

#include "report/overview/overview.hpp"

namespace fgsim::overview {

/// Writes the overview's boxes and arrows as a Mermaid flowchart, with a subgraph for each open scope. Mermaid chooses
/// the positions.
std::string flowchart_text(const Overview& overview);

} // namespace fgsim::overview
