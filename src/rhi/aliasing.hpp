#pragma once

#include "rhi/checks.hpp"

namespace fgsim::rhi {

/// Another resource took the memory.
struct Eviction {
    Moment claim;
    ResourceId by;
};

/// For each resource, in the timeline's order.
using Evictions = JaggedArray<ResourceId, Eviction>;

/// Follows who holds each byte of each heap, and finds the claims that are not ordered after the last holder's uses.
Evictions replay_heaps(const Program& program, const IdVector<ResourceId, Region>& regions, Timeline& timeline,
                       Findings& findings);

} // namespace fgsim::rhi
