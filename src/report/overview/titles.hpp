#pragma once

#include "report/overview/grouping.hpp"

namespace fgsim::overview {

/// What a group's box is called within its scope, such as "Up x4" or "Sky + Fog". It is not escaped or shortened.
std::string group_title(const FlowGraph& graph, const Grouping& grouping, GroupId id);

} // namespace fgsim::overview
