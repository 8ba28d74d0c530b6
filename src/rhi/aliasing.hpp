#pragma once

#include "rhi/static_checks.hpp"

namespace fgsim::rhi {

/// The point at which a resource loses its memory, and with it its state and contents, to resource `by`.
struct Eviction {
    CommandInstance claim;
    ResourceId by;
};

/// The evictions of each resource, in execution order.
using Evictions = JaggedArray<ResourceId, Eviction>;

/// Tracks which resource owns each byte of each heap, and reports the claims that are missing or are not ordered after
/// the previous owner's uses.
Evictions walk_heaps(const IndexedPlan& indexed, const IdVector<ResourceId, HeapRange>& heap_ranges,
                     HappensBefore& happens_before, Findings& findings);

} // namespace fgsim::rhi
