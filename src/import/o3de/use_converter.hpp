#pragma once

#include "import/o3de/tree.hpp"

namespace fgsim::o3de {

/// What a slot does to its resource: one use, or one for each aspect where depth and stencil differ.
std::vector<Use> uses_of(const Slot& slot, ResourceId id, const Resource& resource);

} // namespace fgsim::o3de
