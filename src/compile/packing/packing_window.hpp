#pragma once

#include "compile/packing/packing.hpp"

namespace fgsim::compiler {

/// A section is a clique of a window's conflict graph: blocks that all conflict, so that their sizes add up.
using SectionId = Id<struct SectionTag>;

/// A subproblem for the search: blocks that are near in time, to be repacked while all other blocks stay fixed.
struct PackingWindow {
    /// The byte range of a fixed block outside the window.
    struct Obstacle {
        Bytes start = 0;
        Bytes end = 0;
        auto operator<=>(const Obstacle&) const = default;
    };

    /// Each block's id in the whole problem. Everything else here is numbered within the window.
    IdVector<BlockId, BlockId> originals;
    IdVector<BlockId, Block> blocks;
    JaggedArray<BlockId, BlockId> conflicts;
    /// For each block, the highest id among itself and the blocks that it conflicts with.
    IdVector<BlockId, BlockId> last_conflicts;
    /// For each block, the fixed blocks that it conflicts with, sorted by offset.
    JaggedArray<BlockId, Obstacle> obstacles;
    /// The blocks of each section, with the sections sorted by their last block; and the inverse.
    JaggedArray<SectionId, BlockId> sections;
    JaggedArray<BlockId, SectionId> sections_of;
};

/// Makes a window of about `count` blocks around `center`.
PackingWindow make_window(const PackingProblem& problem, const Packing& packing, BlockId center, std::size_t count);

} // namespace fgsim::compiler
