#pragma once

#include "import/o3de/pass_tree.hpp"

namespace fgsim::o3de {

/// Returns the slot's use of its resource, or one use for each aspect if depth and stencil have different actions.
std::vector<Use> uses_of(const PassSlot& slot, ResourceId id, const Resource& resource);

} // namespace fgsim::o3de
