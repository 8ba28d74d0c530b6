#pragma once

#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim::explain {

/// Which placed resources share bytes, without comparing every pair.
class HeapMap {
public:
    HeapMap(const Plan& plan, const Analysis& analysis);

    struct Sharers {
        /// In file order. If there are more than were asked for, those at the lowest offsets.
        std::vector<ResourceId> listed;
        std::size_t count = 0;
    };
    /// `id` is placed.
    Sharers sharers(ResourceId id, std::size_t max_listed) const;
    Bytes shared_bytes(ResourceId left, ResourceId right) const;

private:
    using Address = std::pair<HeapId, Bytes>;
    struct Block {
        Address start;
        Address end;
    };

    /// Adds what overlaps `id` among the `width` leaves under `node`, which begin at `first`.
    void collect(ResourceId id, std::size_t node, std::size_t first, std::size_t width, std::size_t most,
                 std::vector<ResourceId>& found) const;

    IdVector<ResourceId, Block> blocks_;
    std::vector<ResourceId> by_start_;
    std::vector<Address> sorted_ends_;
    /// A binary tree over `by_start_`, with its root at 1: the furthest end under each node.
    std::vector<Address> furthest_;
};

} // namespace fgsim::explain
