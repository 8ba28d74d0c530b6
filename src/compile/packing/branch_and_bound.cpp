#include "compile/packing/branch_and_bound.hpp"

#include <algorithm>
#include <limits>

#include "model/resources.hpp"

namespace fgsim::compiler {
namespace {

constexpr Bytes unbounded = std::numeric_limits<Bytes>::max();

} // namespace

Stacker::Stacker(const Window& window, Bytes capacity, Budget& budget)
    : window_(window), capacity_(capacity), budget_(budget), failures_(window.sections.size()) {
    for (const BlockId id : window.blocks.ids()) {
        const Bytes rest = clear_of_obstacles(id, 0);
        slots_.add({rest, rest});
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

Fit Stacker::search(const IdVector<BlockId, std::uint32_t>& ranks, std::uint64_t steps) {
    ranks_ = &ranks;
    stop_at_ = budget_.spent() + std::min(steps, budget_.left());
    return solve(window_.blocks.ids());
}

/// Groups with no conflict between them are solved one by one, so that a failure in one does not retry the others.
Fit Stacker::solve(IdRange<BlockId> range) {
    const std::size_t mark = trail_.size();
    for (Choice choice = choose(range); choice.any_left; choice = choose(range)) {
        if (const Fit fit = solve_connected({range.first, choice.split}, choice); fit != Fit::Found) {
            undo(mark);
            return fit;
        }
        range.first = choice.split;
    }
    return Fit::Found;
}

Fit Stacker::solve_connected(IdRange<BlockId> range, Choice choice) {
    for (; budget_.spent() < stop_at_; choice = choose(range)) {
        // A block that was put off and now fits wholly below the level belongs in a branch that has been tried.
        if (!choice.block.valid() || choice.put_off_top <= slots_[choice.block].rest ||
            !sections_fit(range, slots_[choice.block].rest)) {
            return Fit::Impossible;
        }
        const std::size_t mark = trail_.size();
        if (const Fit fit = place(choice.block) ? solve(range) : Fit::Impossible; fit != Fit::Impossible) {
            return fit;
        }
        undo(mark);
        if (!put_off(choice.block)) {
            return Fit::Impossible;
        }
    }
    return Fit::OutOfSteps;
}

Stacker::Choice Stacker::choose(IdRange<BlockId> range) {
    Choice choice{.split = range.limit, .put_off_top = unbounded};
    std::pair<Bytes, std::uint32_t> best{unbounded, 0};
    BlockId reach(0);
    for (const BlockId id : range) {
        const Slot& slot = slots_[id];
        if (slot.placed) {
            continue;
        }
        if (choice.any_left && id > reach) {
            choice.split = id;
            break;
        }
        choice.any_left = true;
        reach = std::max(reach, window_.last_conflicts[id]);
        if (slot.put_off) {
            choice.put_off_top = std::min(choice.put_off_top, slot.rest + window_.blocks[id].bytes);
        } else if (const std::pair key(slot.rest, (*ranks_)[id]); key < best) {
            best = key;
            choice.block = id;
        }
    }
    budget_.spend(choice.split.index() - range.first.index() + 10);
    return choice;
}

bool Stacker::sections_fit(IdRange<BlockId> range, Bytes level) {
    std::uint64_t steps = 0;
    bool fits = true;
    for (SectionId section = first_sections_[range.first]; fits && section.index() < window_.sections.size();
         section = SectionId(section.index() + 1)) {
        ++steps;
        const Bytes bytes = unplaced_bytes_[section];
        const auto can_start = [&](BlockId id) { return !slots_[id].placed && slots_[id].lowest + bytes <= capacity_; };
        if (bytes == 0 ||
            (can_start(witnesses_[section]) && level + bytes <= capacity_ && witnesses_[section] < range.limit)) {
            continue;
        }
        const std::span<const BlockId> members = window_.sections[section];
        steps += members.size();
        if (*std::ranges::find_if(members, [this](BlockId id) { return !slots_[id].placed; }) >= range.limit) {
            break;
        }
        const auto witness = std::ranges::find_if(members, can_start);
        fits = witness != members.end() && level + bytes <= capacity_;
        if (fits) {
            witnesses_[section] = *witness;
        } else {
            ++failures_[section];
        }
    }
    budget_.spend(steps);
    return fits;
}

Bytes Stacker::clear_of_obstacles(BlockId id, Bytes offset) const {
    const Block& block = window_.blocks[id];
    offset = (offset + block.alignment - 1) & ~(block.alignment - 1);
    for (const Window::Obstacle& obstacle : window_.obstacles[id]) {
        if (offset + block.bytes <= obstacle.start) {
            break;
        }
        offset = std::max(offset, round_up(obstacle.end, block.alignment));
    }
    return offset;
}

bool Stacker::place(BlockId id) {
    Slot& slot = change(id);
    slot.placed = true;
    slot.lowest = slot.rest;
    const Bytes top = slot.rest + window_.blocks[id].bytes;
    for (const SectionId section : window_.sections_of[id]) {
        unplaced_bytes_[section] -= window_.blocks[id].bytes;
    }
    budget_.spend(2 * (window_.sections_of[id].size() + window_.conflicts[id].size()));
    return top <= capacity_ && std::ranges::all_of(window_.conflicts[id], [&](BlockId other) {
               if (slots_[other].placed || slots_[other].rest >= top) {
                   return true;
               }
               const Bytes rest = clear_of_obstacles(other, top);
               change(other) = {rest, rest};
               return rest + window_.blocks[other].bytes <= capacity_;
           });
}

/// It must then rest on a block that is not placed yet.
bool Stacker::put_off(BlockId id) {
    const Bytes level = slots_[id].rest;
    Bytes support = unbounded;
    for (const BlockId other : window_.conflicts[id]) {
        if (!slots_[other].placed) {
            support = std::min(support, std::max(level, slots_[other].lowest) + window_.blocks[other].bytes);
        }
    }
    budget_.spend(window_.conflicts[id].size());
    if (support == unbounded) {
        return false;
    }
    Slot& slot = change(id);
    slot.put_off = true;
    slot.lowest = clear_of_obstacles(id, support);
    return slot.lowest + window_.blocks[id].bytes <= capacity_;
}

Stacker::Slot& Stacker::change(BlockId id) {
    trail_.emplace_back(id, slots_[id]);
    return slots_[id];
}

void Stacker::undo(std::size_t mark) {
    for (; trail_.size() > mark; trail_.pop_back()) {
        const auto& [id, before] = trail_.back();
        if (slots_[id].placed && !before.placed) {
            for (const SectionId section : window_.sections_of[id]) {
                unplaced_bytes_[section] += window_.blocks[id].bytes;
            }
        }
        slots_[id] = before;
    }
}

} // namespace fgsim::compiler
