#pragma once

#include "compile/packing/packing.hpp"

namespace fgsim::compiler {

using SectionId = Id<struct SectionTag>;

/// Some blocks that are near in time, to be packed anew around the others, which stay where they are.
struct Window {
    struct Obstacle {
        Bytes start = 0;
        Bytes end = 0;
        auto operator<=>(const Obstacle&) const = default;
    };

    /// Each block's id in the whole problem. Everything else here is numbered within the window.
    IdVector<BlockId, BlockId> originals;
    IdVector<BlockId, Block> blocks;
    JaggedArray<BlockId, BlockId> conflicts;
    /// The highest block that each is in conflict with, or itself.
    IdVector<BlockId, BlockId> last_conflicts;
    /// In rising order.
    JaggedArray<BlockId, Obstacle> obstacles;
    /// Sets of blocks that are all in conflict, so that their sizes add up. They are in the order of their last blocks.
    JaggedArray<SectionId, BlockId> sections;
    JaggedArray<BlockId, SectionId> sections_of;
};

/// About `count` blocks around `center`.
Window make_window(const PackingProblem& problem, const Packing& packing, BlockId center, std::size_t count);

} // namespace fgsim::compiler
