#pragma once

#include <optional>

#include "compile/search/search_limit.hpp"
#include "support/jagged_array.hpp"

namespace fgsim::compiler {

using BlockId = Id<struct BlockTag>;

/// One allocation to place in a heap.
struct Block {
    /// A multiple of `alignment`, which is a power of two.
    Bytes bytes = 0;
    Bytes alignment = 1;
    /// The steps at which the block's lifetime starts and ends. Blocks whose lifetimes intersect conflict.
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    /// When queues overlap, a block that starts after `last` may conflict too, but none that starts after this step.
    std::uint32_t conflicts_until = 0;
};

/// The dynamic storage allocation problem: give each block an offset, so that no two conflicting blocks overlap and the
/// heap is small. The blocks are sorted by `first`.
struct PackingProblem {
    IdVector<BlockId, Block> blocks;
    /// The conflict graph, or nothing if it has too many edges to list. A block is then assumed to conflict with every
    /// block that starts between its `first` and its `conflicts_until`.
    std::optional<JaggedArray<BlockId, BlockId>> conflicts;
};

/// The largest number of conflicting pairs that is listed.
constexpr std::size_t max_conflicts(std::size_t blocks) {
    return 1'000'000 + 100 * blocks;
}

/// A clique of the conflict graph. Its total size is a lower bound on the heap size.
struct MemoryPeak {
    Bytes bytes = 0;
    std::vector<BlockId> blocks;
};

/// A solution to a `PackingProblem`.
struct Packing {
    IdVector<BlockId, Bytes> offsets;
    /// The heap size: the highest end of any block.
    Bytes height = 0;
    /// True if it is proved that no packing has a smaller height.
    bool is_best = false;
};

/// Returns the largest clique that a bounded search finds.
MemoryPeak find_peak(const PackingProblem& problem);
/// Packs greedily, and then improves the result until its height is `bound` or the effort is used up.
Packing pack(const PackingProblem& problem, Bytes bound, const CompileOptions& options);
/// Packs in one pass over the blocks, without a search.
Packing pack_greedily(const PackingProblem& problem);
/// Packs without aliasing: no two blocks share a byte.
Packing pack_without_aliasing(const PackingProblem& problem);

} // namespace fgsim::compiler
