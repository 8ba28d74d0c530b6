#pragma once

#include <string_view>
#include <vector>

#include "report/diagram/diagram.hpp"

namespace fgsim {

/// The enabled pass of that name, and those within the scope of that name.
Result<std::vector<PassId>> find_focus(const Frame& frame, std::string_view name);

/// The focused nodes, what leads to them within `depth` passes, and what they lead to.
Diagram around_focus(Diagram whole, std::uint32_t depth);

} // namespace fgsim
