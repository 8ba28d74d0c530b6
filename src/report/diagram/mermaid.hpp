#pragma once

#include <string>

#include "report/diagram/diagram.hpp"

namespace fgsim {

/// Writes the diagram as a Mermaid flowchart, with a subgraph for each queue.
std::string mermaid_text(const Diagram& diagram);

/// The Mermaid style of a node or a subgraph with these colors.
std::string box_style(std::string_view fill, std::string_view line);

} // namespace fgsim
