// The greedy packers, which give the search in packing.cpp its starting point.
//
// The usual one is first-fit decreasing. It sorts the blocks by alignment and then by size, largest first, and puts
// each at the lowest offset where it overlaps no conflicting block. If the conflict graph was too large to list, a
// best-fit free list allocates and frees the blocks in order of time instead, as an allocator would at run time.
//
// Example: A, B, C and D have sizes 3, 2, 2 and 3, and each conflicts only with its neighbors in that list.
//
//     block   conflicts placed so far   placed at
//     A       none                      [0, 3)
//     D       none                      [0, 3)
//     B       A                         [3, 5)
//     C       B, D                      [5, 7)
//
// The height is 7. branch_and_bound.cpp packs the same blocks in 5.

#include <algorithm>
#include <map>
#include <queue>
#include <set>

#include "compile/packing/packing.hpp"
#include "model/resources.hpp"

namespace fgsim::compiler {
namespace {

/// The blocks in decreasing order of `key`.
template <class Key>
std::vector<BlockId> blocks_by(const PackingProblem& problem, Key key) {
    std::vector<BlockId> order;
    for (const BlockId id : problem.blocks.ids()) {
        order.push_back(id);
    }
    std::ranges::stable_sort(order, std::greater(), [&](BlockId id) { return key(problem.blocks[id]); });
    return order;
}

/// The lowest aligned offset at which `block` overlaps none of the `taken` ranges. It may reorder `taken`.
Bytes lowest_free_offset(std::span<std::pair<Bytes, Bytes>> taken, const Block& block) {
    // A few sweeps over a short list are faster than sorting it. Once it is sorted, one more sweep finds the offset.
    constexpr int sweeps_before_sorting = 6;
    Bytes offset = 0;
    for (int sweep = 0;; ++sweep) {
        if (sweep == sweeps_before_sorting) {
            std::ranges::sort(taken);
        }
        const Bytes before = offset;
        for (const auto& [start, end] : taken) {
            const Bytes above = std::max(offset, (end + block.alignment - 1) & ~(block.alignment - 1));
            offset = start < offset + block.bytes ? above : offset;
        }
        if (offset == before) {
            return offset;
        }
    }
}

/// Puts each block in turn at the lowest offset where it overlaps no conflicting block.
Packing pack_first_fit(const PackingProblem& problem, const std::vector<BlockId>& order) {
    Packing packing{IdVector<BlockId, Bytes>(problem.blocks.size())};
    // The byte range of each block, which is empty until the block is placed.
    IdVector<BlockId, std::pair<Bytes, Bytes>> extents(problem.blocks.size());
    std::vector<std::pair<Bytes, Bytes>> taken;
    for (const BlockId id : order) {
        const Block& block = problem.blocks[id];
        const std::span<const BlockId> conflicts = (*problem.conflicts)[id];
        taken.resize(std::max(taken.size(), conflicts.size()));
        std::size_t count = 0;
        for (const BlockId other : conflicts) {
            taken[count] = extents[other];
            count += taken[count].second != 0 ? 1 : 0;
        }
        const Bytes offset = lowest_free_offset(std::span(taken).first(count), block);
        packing.offsets[id] = offset;
        extents[id] = {offset, offset + block.bytes};
        packing.height = std::max(packing.height, offset + block.bytes);
    }
    return packing;
}

/// A best-fit allocator for a heap that grows when no free range is large enough.
class FreeList {
public:
    Bytes allocate(Bytes bytes, Bytes alignment) {
        auto gap = by_size_.lower_bound({bytes, 0});
        if (gap != by_size_.end() && round_up(gap->second, alignment) + bytes > gap->second + gap->first) {
            gap = by_size_.lower_bound({bytes + alignment - 1, 0});
        }
        const bool on_top = gap == by_size_.end();
        const Bytes start = on_top ? top_ : gap->second;
        const Bytes offset = round_up(start, alignment);
        if (on_top) {
            top_ = offset + bytes;
        } else {
            insert(offset + bytes, remove(by_start_.find(start)));
        }
        insert(start, offset);
        return offset;
    }

    void deallocate(Bytes start, Bytes end) {
        if (const auto above = by_start_.find(end); above != by_start_.end()) {
            end = remove(above);
        }
        if (const auto next = by_start_.lower_bound(start);
            next != by_start_.begin() && std::prev(next)->second == start) {
            const auto below = std::prev(next);
            start = below->first;
            remove(below);
        }
        if (end == top_) {
            top_ = start;
        } else {
            insert(start, end);
        }
    }

private:
    void insert(Bytes start, Bytes end) {
        if (start < end) {
            by_start_.emplace(start, end);
            by_size_.emplace(end - start, start);
        }
    }
    Bytes remove(std::map<Bytes, Bytes>::iterator gap) {
        const auto [start, end] = *gap;
        by_size_.erase({end - start, start});
        by_start_.erase(gap);
        return end;
    }

    std::map<Bytes, Bytes> by_start_;
    std::set<std::pair<Bytes, Bytes>> by_size_;
    Bytes top_ = 0;
};

/// The allocated blocks, ordered by the step after which each can be freed.
using LiveBlockQueue = std::priority_queue<std::pair<std::uint32_t, BlockId>,
                                           std::vector<std::pair<std::uint32_t, BlockId>>, std::greater<>>;

/// Allocates and frees the blocks in order of time. This packs less tightly than first-fit decreasing, but needs no
/// conflict graph.
Packing pack_with_free_list(const PackingProblem& problem) {
    Packing packing{IdVector<BlockId, Bytes>(problem.blocks.size())};
    FreeList free_list;
    LiveBlockQueue live;
    for (const BlockId id : problem.blocks.ids()) {
        const Block& block = problem.blocks[id];
        for (; !live.empty() && live.top().first < block.first; live.pop()) {
            const BlockId ended = live.top().second;
            free_list.deallocate(packing.offsets[ended], packing.offsets[ended] + problem.blocks[ended].bytes);
        }
        packing.offsets[id] = free_list.allocate(block.bytes, block.alignment);
        packing.height = std::max(packing.height, packing.offsets[id] + block.bytes);
        live.emplace(block.conflicts_until, id);
    }
    return packing;
}

} // namespace

Packing pack_greedily(const PackingProblem& problem) {
    if (!problem.conflicts) {
        return pack_with_free_list(problem);
    }
    return pack_first_fit(
        problem, blocks_by(problem, [](const Block& block) { return std::pair(block.alignment, block.bytes); }));
}

Packing pack_without_aliasing(const PackingProblem& problem) {
    Packing packing{IdVector<BlockId, Bytes>(problem.blocks.size())};
    for (const BlockId id : blocks_by(problem, [](const Block& block) { return block.alignment; })) {
        packing.offsets[id] = packing.height;
        packing.height += problem.blocks[id].bytes;
    }
    return packing;
}

} // namespace fgsim::compiler
