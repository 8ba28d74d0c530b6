#pragma once

#include <span>

#include "report/overview/overview.hpp"

namespace fgsim::overview {

/// Looks up the arguments of --expand and --collapse. It fails on an unknown name, and on names that contradict each
/// other.
Result<Choices> find_choices(const FlowGraph& flow, const Grouping& grouping, std::span<const std::string> expand,
                             std::span<const std::string> collapse);

} // namespace fgsim::overview
