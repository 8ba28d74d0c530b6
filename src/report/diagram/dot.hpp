#pragma once

#include <string>

#include "report/diagram/diagram.hpp"

namespace fgsim {

/// The diagram in Graphviz's language: a column for each queue and a row for each level.
std::string dot_text(const Diagram& diagram);

} // namespace fgsim
