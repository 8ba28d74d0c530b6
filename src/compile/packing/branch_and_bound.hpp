#pragma once

#include "compile/packing/packing_window.hpp"

namespace fgsim::compiler {

/// `Impossible` is a proof that no packing exists. `OutOfSteps` proves nothing.
enum class PackResult : std::uint8_t { Found, Impossible, OutOfSteps };

/// An exhaustive search for a packing of a window within a capacity. branch_and_bound.cpp describes the method.
class BranchAndBoundPacker {
public:
    BranchAndBoundPacker(const PackingWindow& window, Bytes capacity, SearchLimit& search_limit);

    /// Searches for at most `steps` steps. Among blocks that fit at the same offset, the lowest rank is tried first.
    PackResult search(const IdVector<BlockId, std::uint32_t>& ranks, std::uint64_t steps);
    /// The block's offset, after a search that returned `Found`.
    Bytes offset(BlockId id) const { return states_[id].offset_bound; }
    /// How often each section has caused a branch to be pruned.
    const IdVector<SectionId, std::uint32_t>& failures() const { return failures_; }

private:
    struct BlockState {
        /// The lowest offset at which this block fits now.
        Bytes min_offset = 0;
        /// A lower bound on its final offset. It exceeds `min_offset` only while the block is deferred.
        Bytes offset_bound = 0;
        /// The search has decided not to place the block at `min_offset`.
        bool deferred = false;
        bool placed = false;
    };
    /// The next decision of the search.
    struct Choice {
        /// The block to branch on; invalid if every remaining block is deferred.
        BlockId block;
        /// The end of the first run of unplaced blocks that conflict with no later block.
        BlockId split;
        bool any_left = false;
        /// The lowest end that a deferred block would have at its `min_offset`.
        Bytes min_deferred_end = 0;
    };

    PackResult solve(IdRange<BlockId> range);
    PackResult solve_connected(IdRange<BlockId> range, Choice choice);
    Choice choose(IdRange<BlockId> range);
    bool sections_fit(IdRange<BlockId> range, Bytes base_offset);
    bool place(BlockId id);
    bool defer(BlockId id);
    Bytes skip_obstacles(BlockId id, Bytes offset) const;
    BlockState& modify(BlockId id);
    void undo(std::size_t mark);

    const PackingWindow& window_;
    Bytes capacity_;
    SearchLimit& search_limit_;
    std::uint64_t stop_at_ = 0;
    const IdVector<BlockId, std::uint32_t>* ranks_ = nullptr;
    IdVector<BlockId, BlockState> states_;
    /// The undo log: each changed block, with its state before the change.
    std::vector<std::pair<BlockId, BlockState>> trail_;
    IdVector<SectionId, Bytes> unplaced_bytes_;
    /// For each section, a block that could be its lowest at the last check. It probably still can, so it is tried
    /// first.
    IdVector<SectionId, BlockId> witnesses_;
    IdVector<SectionId, std::uint32_t> failures_;
    /// For each block, the first section whose last block is this one or a later one.
    IdVector<BlockId, SectionId> first_sections_;
};

} // namespace fgsim::compiler
