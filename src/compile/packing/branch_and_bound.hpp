#pragma once

#include "compile/packing/window.hpp"

namespace fgsim::compiler {

enum class Fit : std::uint8_t { Found, Impossible, OutOfSteps };

/// A complete search for a packing of a window within a capacity.
///
/// Any packing can be let fall until each block rests on another, so only those are tried, built from the bottom up as
/// in MiniMalloc (Moffitt, ASPLOS 2023). A block that could go at the lowest open level either does, or is put off
/// until something raises it. A branch ends when what is left of a section cannot fit above the lowest place open to
/// it.
class Stacker {
public:
    Stacker(const Window& window, Bytes capacity, Budget& budget);

    /// `ranks` says which block to try first among those at one level: the lowest.
    Fit search(const IdVector<BlockId, std::uint32_t>& ranks, std::uint64_t steps);
    /// After a search that found a packing.
    Bytes offset(BlockId id) const { return slots_[id].lowest; }
    /// How often each section has ended a branch.
    const IdVector<SectionId, std::uint32_t>& failures() const { return failures_; }

private:
    struct Slot {
        /// Where it would come to rest now, and a bound on where it will.
        Bytes rest = 0;
        Bytes lowest = 0;
        bool put_off = false;
        bool placed = false;
    };
    struct Choice {
        BlockId block;
        /// Where the first group of blocks with no conflict beyond it ends.
        BlockId split;
        bool any_left = false;
        Bytes put_off_top = 0;
    };

    Fit solve(IdRange<BlockId> range);
    Fit solve_connected(IdRange<BlockId> range, Choice choice);
    Choice choose(IdRange<BlockId> range);
    bool sections_fit(IdRange<BlockId> range, Bytes level);
    bool place(BlockId id);
    bool put_off(BlockId id);
    Bytes clear_of_obstacles(BlockId id, Bytes offset) const;
    Slot& change(BlockId id);
    void undo(std::size_t mark);

    const Window& window_;
    Bytes capacity_;
    Budget& budget_;
    std::uint64_t stop_at_ = 0;
    const IdVector<BlockId, std::uint32_t>* ranks_ = nullptr;
    IdVector<BlockId, Slot> slots_;
    std::vector<std::pair<BlockId, Slot>> trail_;
    IdVector<SectionId, Bytes> unplaced_bytes_;
    /// A block that was low enough to start each section when last asked, and likely still is.
    IdVector<SectionId, BlockId> witnesses_;
    IdVector<SectionId, std::uint32_t> failures_;
    /// The first section whose last block is this one or a later one.
    IdVector<BlockId, SectionId> first_sections_;
};

} // namespace fgsim::compiler
