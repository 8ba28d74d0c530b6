#pragma once

#include <string_view>
#include <vector>

#include "report/diagram/diagram.hpp"

namespace fgsim {

/// Returns the enabled passes that have this name or are in a scope that has it.
Result<std::vector<PassId>> find_focus(const Frame& frame, std::string_view name);

/// Returns the subgraph of the focused nodes and of their ancestors and descendants up to `depth` passes away.
Diagram focused_subgraph(Diagram whole, std::uint32_t depth);

} // namespace fgsim
