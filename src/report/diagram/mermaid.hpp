#pragma once

#include <string>

#include "report/diagram/diagram.hpp"

namespace fgsim {

/// Writes the diagram as a Mermaid flowchart, with a subgraph for each queue.
std::string mermaid_text(const Diagram& diagram);

} // namespace fgsim
