#pragma once

#include <optional>

#include "compile/search_limit.hpp"
#include "support/jagged_array.hpp"

namespace fgsim::compiler {

using BlockId = Id<struct BlockTag>;

struct Block {
    /// A multiple of the alignment, which is a power of two.
    Bytes bytes = 0;
    Bytes alignment = 1;
    /// Blocks whose spans from `first` to `last` meet are in conflict. Where queues run side by side others can be too,
    /// but none that starts after `reach`.
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    std::uint32_t reach = 0;
};

/// Blocks, in the order of `first`, to be given offsets so that no two in conflict overlap.
struct PackingProblem {
    IdVector<BlockId, Block> blocks;
    /// Left out where there are too many to list; `reach` then stands in for them.
    std::optional<JaggedArray<BlockId, BlockId>> conflicts;
};

/// The most pairs that are worth listing.
constexpr std::size_t max_conflicts(std::size_t blocks) {
    return 1'000'000 + 100 * blocks;
}

/// Blocks that all conflict with each other: no packing is smaller than their sum.
struct Peak {
    Bytes bytes = 0;
    std::vector<BlockId> blocks;
};

struct Packing {
    IdVector<BlockId, Bytes> offsets;
    Bytes height = 0;
    /// No lower packing exists.
    bool is_best = false;
};

Peak find_peak(const PackingProblem& problem);
/// Searches for as long as the effort allows, or until the height is down to `bound`.
Packing pack(const PackingProblem& problem, Bytes bound, const CompileOptions& options);
/// No two blocks share a byte.
Packing pack_apart(const PackingProblem& problem);

} // namespace fgsim::compiler
