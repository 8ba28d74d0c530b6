// Packs a window of blocks within a capacity by branch and bound, following MiniMalloc (Moffitt, ASPLOS 2023).
//
// In any packing, blocks can be moved down until each is at offset 0 or directly above a conflicting block. Only such
// packings are searched, in order of increasing offset. The search takes the block that fits at the lowest offset, and
// branches: either the block is placed there, or it is deferred until another placement raises its offset. A branch is
// pruned when the unplaced blocks of a section (a clique) cannot fit between their lowest offset and the capacity.
//
// Example: A, B, C and D have sizes 3, 2, 2 and 3, and each conflicts only with its neighbors in that list. The
// capacity is 5, and the ranks prefer A, then D.
//
//     place A at 0          B now fits at 3
//       place D at 0        C now fits at 3; pruned, as B and C need 4 bytes above offset 3
//       defer D
//         place C at 0      D now fits at 2, and is no longer deferred
//           place B at 3 and D at 2

#include "compile/packing/branch_and_bound.hpp"

#include <algorithm>
#include <limits>

#include "model/resources.hpp"

namespace fgsim::compiler {
namespace {

constexpr Bytes unbounded = std::numeric_limits<Bytes>::max();

} // namespace

BranchAndBoundPacker::BranchAndBoundPacker(const PackingWindow& window, Bytes capacity, SearchLimit& search_limit)
    : window_(window), capacity_(capacity), search_limit_(search_limit), failures_(window.sections.size()) {
    for (const BlockId id : window.blocks.ids()) {
        const Bytes min_offset = skip_obstacles(id, 0);
        states_.add({min_offset, min_offset});
    }
    for (const SectionId section : window.sections.ids()) {
        Bytes bytes = 0;
        for (const BlockId id : window.sections[section]) {
            bytes += window.blocks[id].bytes;
        }
        unplaced_bytes_.add(bytes);
        while (first_sections_.size() <= window.sections[section].back().index()) {
            first_sections_.add(section);
        }
        witnesses_.add(window.sections[section].front());
    }
}

PackResult BranchAndBoundPacker::search(const IdVector<BlockId, std::uint32_t>& ranks, std::uint64_t steps) {
    ranks_ = &ranks;
    stop_at_ = search_limit_.spent() + std::min(steps, search_limit_.left());
    return solve(window_.blocks.ids());
}

/// Solves independent groups of blocks one by one, so that a failure in one group does not backtrack into the others.
PackResult BranchAndBoundPacker::solve(IdRange<BlockId> range) {
    const std::size_t mark = trail_.size();
    for (Choice choice = choose(range); choice.any_left; choice = choose(range)) {
        if (const PackResult result = solve_connected({range.first, choice.split}, choice);
            result != PackResult::Found) {
            undo(mark);
            return result;
        }
        range.first = choice.split;
    }
    return PackResult::Found;
}

PackResult BranchAndBoundPacker::solve_connected(IdRange<BlockId> range, Choice choice) {
    for (; search_limit_.spent() < stop_at_; choice = choose(range)) {
        // If a deferred block would fit entirely below the current offset, an earlier branch has covered this packing.
        if (!choice.block.valid() || choice.min_deferred_end <= states_[choice.block].min_offset ||
            !sections_fit(range, states_[choice.block].min_offset)) {
            return PackResult::Impossible;
        }
        const std::size_t mark = trail_.size();
        if (const PackResult result = place(choice.block) ? solve(range) : PackResult::Impossible;
            result != PackResult::Impossible) {
            return result;
        }
        undo(mark);
        if (!defer(choice.block)) {
            return PackResult::Impossible;
        }
    }
    return PackResult::OutOfSteps;
}

BranchAndBoundPacker::Choice BranchAndBoundPacker::choose(IdRange<BlockId> range) {
    Choice choice{.split = range.limit, .min_deferred_end = unbounded};
    std::pair<Bytes, std::uint32_t> best{unbounded, 0};
    BlockId last_conflict(0);
    for (const BlockId id : range) {
        const BlockState& state = states_[id];
        if (state.placed) {
            continue;
        }
        if (choice.any_left && id > last_conflict) {
            choice.split = id;
            break;
        }
        choice.any_left = true;
        last_conflict = std::max(last_conflict, window_.last_conflicts[id]);
        if (state.deferred) {
            choice.min_deferred_end = std::min(choice.min_deferred_end, state.min_offset + window_.blocks[id].bytes);
        } else if (const std::pair key(state.min_offset, (*ranks_)[id]); key < best) {
            best = key;
            choice.block = id;
        }
    }
    search_limit_.spend(choice.split.index() - range.first.index() + 10);
    return choice;
}

/// The bound: whether the unplaced blocks of each section can still fit, given that none goes below `base_offset`.
bool BranchAndBoundPacker::sections_fit(IdRange<BlockId> range, Bytes base_offset) {
    std::uint64_t steps = 0;
    bool fits = true;
    for (SectionId section = first_sections_[range.first]; fits && section.index() < window_.sections.size();
         section = SectionId(section.index() + 1)) {
        ++steps;
        const Bytes bytes = unplaced_bytes_[section];
        const auto can_start = [&](BlockId id) {
            return !states_[id].placed && states_[id].offset_bound + bytes <= capacity_;
        };
        if (bytes == 0 ||
            (can_start(witnesses_[section]) && base_offset + bytes <= capacity_ && witnesses_[section] < range.limit)) {
            continue;
        }
        const std::span<const BlockId> members = window_.sections[section];
        steps += members.size();
        if (*std::ranges::find_if(members, [this](BlockId id) { return !states_[id].placed; }) >= range.limit) {
            break;
        }
        const auto witness = std::ranges::find_if(members, can_start);
        fits = witness != members.end() && base_offset + bytes <= capacity_;
        if (fits) {
            witnesses_[section] = *witness;
        } else {
            ++failures_[section];
        }
    }
    search_limit_.spend(steps);
    return fits;
}

/// The lowest aligned offset, at or above `offset`, at which the block overlaps no obstacle.
Bytes BranchAndBoundPacker::skip_obstacles(BlockId id, Bytes offset) const {
    const Block& block = window_.blocks[id];
    offset = (offset + block.alignment - 1) & ~(block.alignment - 1);
    for (const PackingWindow::Obstacle& obstacle : window_.obstacles[id]) {
        if (offset + block.bytes <= obstacle.start) {
            break;
        }
        offset = std::max(offset, round_up(obstacle.end, block.alignment));
    }
    return offset;
}

/// Places the block at its `min_offset`, and raises the blocks that conflict with it. Returns false if one no longer
/// fits.
bool BranchAndBoundPacker::place(BlockId id) {
    BlockState& state = modify(id);
    state.placed = true;
    state.offset_bound = state.min_offset;
    const Bytes top = state.min_offset + window_.blocks[id].bytes;
    for (const SectionId section : window_.sections_of[id]) {
        unplaced_bytes_[section] -= window_.blocks[id].bytes;
    }
    search_limit_.spend(2 * (window_.sections_of[id].size() + window_.conflicts[id].size()));
    return top <= capacity_ && std::ranges::all_of(window_.conflicts[id], [&](BlockId other) {
               if (states_[other].placed || states_[other].min_offset >= top) {
                   return true;
               }
               const Bytes min_offset = skip_obstacles(other, top);
               modify(other) = {min_offset, min_offset};
               return min_offset + window_.blocks[other].bytes <= capacity_;
           });
}

/// A deferred block must end up above a conflicting block that is not placed yet. Returns false if that cannot fit.
bool BranchAndBoundPacker::defer(BlockId id) {
    const Bytes base_offset = states_[id].min_offset;
    Bytes min_end_below = unbounded;
    for (const BlockId other : window_.conflicts[id]) {
        if (!states_[other].placed) {
            min_end_below = std::min(min_end_below,
                                     std::max(base_offset, states_[other].offset_bound) + window_.blocks[other].bytes);
        }
    }
    search_limit_.spend(window_.conflicts[id].size());
    if (min_end_below == unbounded) {
        return false;
    }
    BlockState& state = modify(id);
    state.deferred = true;
    state.offset_bound = skip_obstacles(id, min_end_below);
    return state.offset_bound + window_.blocks[id].bytes <= capacity_;
}

/// Saves the block's state in the undo log, and returns it for modification.
BranchAndBoundPacker::BlockState& BranchAndBoundPacker::modify(BlockId id) {
    trail_.emplace_back(id, states_[id]);
    return states_[id];
}

void BranchAndBoundPacker::undo(std::size_t mark) {
    for (; trail_.size() > mark; trail_.pop_back()) {
        const auto& [id, before] = trail_.back();
        if (states_[id].placed && !before.placed) {
            for (const SectionId section : window_.sections_of[id]) {
                unplaced_bytes_[section] += window_.blocks[id].bytes;
            }
        }
        states_[id] = before;
    }
}

} // namespace fgsim::compiler
