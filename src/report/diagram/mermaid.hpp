#pragma once

#include <string>

#include "report/diagram/diagram.hpp"

namespace fgsim {

/// The diagram as a Mermaid flowchart, with a box for each queue.
std::string mermaid_text(const Diagram& diagram);

} // namespace fgsim
