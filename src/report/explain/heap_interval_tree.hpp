#pragma once

#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim::explain {

/// Finds the resources whose bytes in a heap overlap those of a resource, without comparing every pair.
class HeapIntervalTree {
public:
    HeapIntervalTree(const Plan& plan, const Analysis& analysis);

    struct Overlaps {
        /// These are in file order. If more resources overlap than were asked for, these are the ones at the lowest
        /// offsets.
        std::vector<ResourceId> listed;
        /// The number of overlapping resources, listed or not.
        std::size_t count = 0;
    };
    /// The resource `id` must be placed in a heap.
    Overlaps overlaps(ResourceId id, std::size_t max_listed) const;
    Bytes shared_bytes(ResourceId left, ResourceId right) const;

private:
    using Address = std::pair<HeapId, Bytes>;
    struct AddressRange {
        Address start;
        Address end;
    };

    /// Appends the resources that overlap `id` in the subtree at `node`, whose `width` leaves begin at `first`.
    void collect(ResourceId id, std::size_t node, std::size_t first, std::size_t width, std::size_t max_listed,
                 std::vector<ResourceId>& found) const;

    IdVector<ResourceId, AddressRange> ranges_;
    std::vector<ResourceId> by_start_;
    std::vector<Address> sorted_ends_;
    /// An implicit binary tree over `by_start_`, with its root at index 1. Each node holds the greatest end in its
    /// subtree.
    std::vector<Address> max_end_;
};

} // namespace fgsim::explain
