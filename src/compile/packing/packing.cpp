// Improves the greedy packing by large neighborhood search.
//
// The search picks a target height. For each block that ends above the target, it takes a window of blocks that are
// near in time, keeps all other blocks fixed, and has `BranchAndBoundPacker` repack the window below the target. If
// that fails it tries a larger window. The first target is the lower bound, and later ones bisect the gap between the
// last failed target and the current height. Each round allows more restarts than the one before.
//
// A problem of up to 600 blocks is a single window. An exhaustive failure then proves that the target is impossible,
// and raises the lower bound. The search ends when the height meets the bound, or the effort is used up.
//
// Example: in greedy.cpp, blocks of sizes 3, 2, 2 and 3 reach a height of 7, against a lower bound of 5. The first
// target is 5, and C ends above it. The window around C holds all four blocks, and they are repacked with B and D at 0,
// A at 2 and C at 3. That meets the bound, so the packing is optimal.

#include <algorithm>
#include <numeric>
#include <tuple>

#include "compile/packing/branch_and_bound.hpp"
#include "compile/search/split_mix64.hpp"

namespace fgsim::compiler {
namespace {

/// Chooses the order in which each restart tries the blocks. Restarts rotate the priority of three keys: the load
/// (total size) of a block's fullest section, the length of its lifetime, and its area (length times size). From the
/// fourth attempt on, the lengths get random noise.
class BlockOrdering {
public:
    explicit BlockOrdering(const PackingWindow& window) : window_(window), loads_(window.blocks.size()) {
        for (const SectionId section : window.sections.ids()) {
            Bytes load = 0;
            for (const BlockId id : window.sections[section]) {
                load += window.blocks[id].bytes;
            }
            for (const BlockId id : window.sections[section]) {
                loads_[id] = std::max(loads_[id], load);
            }
        }
    }

    IdVector<BlockId, std::uint32_t> ranks(std::uint32_t attempt, const IdVector<SectionId, std::uint32_t>& failures,
                                           SplitMix64& random) const {
        std::vector<std::tuple<double, double, double, BlockId>> keys;
        for (const BlockId id : window_.blocks.ids()) {
            const Block& block = window_.blocks[id];
            const auto with_noise = [&](double value) {
                return attempt < 3 ? value : value * (100 + random.below(30));
            };
            auto load = static_cast<double>(loads_[id]);
            // A section where the search often fails is harder than its load shows, so some attempts rank by failures
            // instead.
            if (attempt >= 3 && attempt % 2 == 1) {
                load = 0;
                for (const SectionId section : window_.sections_of[id]) {
                    load = std::max<double>(load, failures[section]);
                }
            }
            const double lifetime = with_noise(block.conflicts_until - block.first + 1);
            const double area = lifetime * static_cast<double>(block.bytes);
            keys.push_back(attempt % 3 == 0 ? std::tuple(-lifetime, -area, -load, id)
                                            : (attempt % 3 == 1 ? std::tuple(-load, -area, -lifetime, id)
                                                                : std::tuple(-load, -lifetime, -area, id)));
        }
        std::ranges::sort(keys);
        IdVector<BlockId, std::uint32_t> result(keys.size());
        for (std::uint32_t rank = 0; rank < keys.size(); ++rank) {
            result[std::get<BlockId>(keys[rank])] = rank;
        }
        return result;
    }

private:
    const PackingWindow& window_;
    IdVector<BlockId, Bytes> loads_;
};

/// Lowers a packing by repacking windows around the blocks that end above a target height.
class NeighborhoodSearch {
public:
    NeighborhoodSearch(const PackingProblem& problem, Packing& packing, Bytes bound, SearchLimit& search_limit)
        : problem_(problem), packing_(packing), search_limit_(search_limit), bound_(bound) {
        for (const Block& block : problem.blocks) {
            height_unit_ = std::gcd(height_unit_, block.bytes);
        }
        for (const Block& block : problem.blocks) {
            height_unit_ = height_unit_ % block.alignment == 0 ? height_unit_ : std::gcd(height_unit_, block.alignment);
        }
    }

    void run() {
        // Each round aims at the lower bound first, and then bisects while the remaining gap is large enough.
        for (max_attempts_ = 3; !is_done(); max_attempts_ += max_attempts_ / 2) {
            Bytes failed = bound_;
            for (Bytes target = bound_; !is_done() && target < packing_.height;) {
                failed = lower_to(target) ? failed : target;
                const Bytes gap = packing_.height - std::min(failed, packing_.height);
                const bool keep_bisecting = gap > height_unit_ && gap * 4 > packing_.height - bound_;
                target = keep_bisecting ? failed + gap / height_unit_ / 2 * height_unit_ : packing_.height;
            }
        }
        packing_.is_best = packing_.height <= bound_;
    }

private:
    bool is_done() const { return packing_.height <= bound_ || search_limit_.left() == 0; }
    Bytes top(BlockId id) const { return packing_.offsets[id] + problem_.blocks[id].bytes; }

    /// Tries to move every block below `target`, and returns whether that succeeded.
    bool lower_to(Bytes target) {
        bool lowered = true;
        for (const BlockId id : problem_.blocks.ids()) {
            lowered = lowered && (top(id) <= target || repack_around(id, target));
        }
        packing_.height = 0;
        for (const BlockId id : problem_.blocks.ids()) {
            packing_.height = std::max(packing_.height, top(id));
        }
        search_limit_.spend(2 * problem_.blocks.size());
        return lowered;
    }

    bool repack_around(BlockId center, Bytes target) {
        constexpr std::size_t max_window = 600;
        const bool whole = problem_.blocks.size() <= max_window;
        for (const std::size_t count : {std::size_t{40}, std::size_t{150}, max_window}) {
            if (whole && count != max_window) {
                continue;
            }
            const PackResult result = repack(make_window(problem_, packing_, center, count), target);
            if (result == PackResult::Impossible && whole) {
                bound_ = std::max(bound_, target + height_unit_);
            }
            if (result == PackResult::Found || search_limit_.left() == 0) {
                return result == PackResult::Found;
            }
        }
        return false;
    }

    PackResult repack(const PackingWindow& window, Bytes target) {
        const std::size_t count = window.blocks.size();
        search_limit_.spend(20 * window.conflicts.total() + count * count / 32);
        BranchAndBoundPacker packer(window, target, search_limit_);
        const BlockOrdering ordering(window);
        PackResult result = PackResult::OutOfSteps;
        for (std::uint32_t attempt = 0;
             attempt < max_attempts_ && result == PackResult::OutOfSteps && search_limit_.left() != 0; ++attempt) {
            search_limit_.spend(100 * count);
            // Many short attempts find a packing soonest, but only a long one can prove that none exists.
            const std::uint64_t length = attempt < 3 ? max_attempts_ : 3;
            result = packer.search(ordering.ranks(attempt, packer.failures(), random_), length * count * (count + 100));
        }
        for (const BlockId id : result == PackResult::Found ? window.blocks.ids() : IdRange<BlockId>()) {
            packing_.offsets[window.originals[id]] = packer.offset(id);
        }
        return result;
    }

    const PackingProblem& problem_;
    Packing& packing_;
    SearchLimit& search_limit_;
    /// The lower bound on the height. It rises as targets are proved impossible.
    Bytes bound_;
    /// Every possible height is a multiple of this.
    Bytes height_unit_ = 0;
    /// How many attempts each window gets in the current round.
    std::uint32_t max_attempts_ = 0;
    SplitMix64 random_;
};

} // namespace

Packing pack(const PackingProblem& problem, Bytes bound, const CompileOptions& options) {
    Packing packing = pack_greedily(problem);
    // The limit grows with the cube of the block count. A small problem that reaches it has most likely been solved
    // optimally, and only the proof is missing.
    const std::uint64_t count = std::min<std::uint64_t>(problem.blocks.size(), 1000);
    const std::uint64_t normal =
        problem.conflicts ? std::min<std::uint64_t>(500'000'000, 1'000'000 + 100 * count * count * count) : 0;
    SearchLimit search_limit(options, "packing", {0, normal, 20 * normal});
    NeighborhoodSearch(problem, packing, bound, search_limit).run();
    return packing;
}

} // namespace fgsim::compiler
