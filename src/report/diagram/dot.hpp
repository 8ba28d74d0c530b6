#pragma once

#include <string>

#include "report/diagram/diagram.hpp"

namespace fgsim {

/// Writes the diagram in Graphviz's DOT language, with a column for each queue and a row for each level.
std::string dot_text(const Diagram& diagram);

} // namespace fgsim
