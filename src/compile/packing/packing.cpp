#include <algorithm>
#include <numeric>
#include <tuple>

#include "compile/packing/branch_and_bound.hpp"
#include "compile/packing/greedy.hpp"

namespace fgsim::compiler {
namespace {

/// Orders in which to try blocks: by how full their fullest section is, how long they live and their area, in turns.
class Ranker {
public:
    explicit Ranker(const Window& window) : window_(window), loads_(window.blocks.size()) {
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
                                           Dice& dice) const {
        std::vector<std::tuple<double, double, double, BlockId>> keys;
        for (const BlockId id : window_.blocks.ids()) {
            const Block& block = window_.blocks[id];
            const auto blurred = [&](double value) { return attempt < 3 ? value : value * (100 + dice.below(30)); };
            auto load = static_cast<double>(loads_[id]);
            // Where the search keeps failing is tight in a way that sums do not show.
            if (attempt >= 3 && attempt % 2 == 1) {
                load = 0;
                for (const SectionId section : window_.sections_of[id]) {
                    load = std::max<double>(load, failures[section]);
                }
            }
            const double width = blurred(block.reach - block.first + 1);
            const double area = width * static_cast<double>(block.bytes);
            keys.push_back(attempt % 3 == 0 ? std::tuple(-width, -area, -load, id)
                                            : (attempt % 3 == 1 ? std::tuple(-load, -area, -width, id)
                                                                : std::tuple(-load, -width, -area, id)));
        }
        std::ranges::sort(keys);
        IdVector<BlockId, std::uint32_t> result(keys.size());
        for (std::uint32_t rank = 0; rank < keys.size(); ++rank) {
            result[std::get<BlockId>(keys[rank])] = rank;
        }
        return result;
    }

private:
    const Window& window_;
    IdVector<BlockId, Bytes> loads_;
};

/// Lowers a packing by solving the parts that stick out again.
class Improver {
public:
    Improver(const PackingProblem& problem, Packing& packing, Bytes bound, Budget& budget)
        : problem_(problem), packing_(packing), budget_(budget), bound_(bound) {
        for (const Block& block : problem.blocks) {
            unit_ = std::gcd(unit_, block.bytes);
        }
        for (const Block& block : problem.blocks) {
            unit_ = unit_ % block.alignment == 0 ? unit_ : std::gcd(unit_, block.alignment);
        }
    }

    void run() {
        // Each round is more patient. It aims at the bound, then halves the gap for as long as that works.
        for (patience_ = 3; !is_done(); patience_ += patience_ / 2) {
            Bytes failed = bound_;
            for (Bytes target = bound_; !is_done() && target < packing_.height;) {
                failed = lower_to(target) ? failed : target;
                const Bytes gap = packing_.height - std::min(failed, packing_.height);
                const bool worth_it = gap > unit_ && gap * 4 > packing_.height - bound_;
                target = worth_it ? failed + gap / unit_ / 2 * unit_ : packing_.height;
            }
        }
        packing_.is_best = packing_.height <= bound_;
    }

private:
    bool is_done() const { return packing_.height <= bound_ || budget_.left() == 0; }
    Bytes top(BlockId id) const { return packing_.offsets[id] + problem_.blocks[id].bytes; }

    bool lower_to(Bytes target) {
        bool lowered = true;
        for (const BlockId id : problem_.blocks.ids()) {
            lowered = lowered && (top(id) <= target || repack_around(id, target));
        }
        packing_.height = 0;
        for (const BlockId id : problem_.blocks.ids()) {
            packing_.height = std::max(packing_.height, top(id));
        }
        budget_.spend(2 * problem_.blocks.size());
        return lowered;
    }

    bool repack_around(BlockId center, Bytes target) {
        constexpr std::size_t largest = 600;
        const bool whole = problem_.blocks.size() <= largest;
        for (const std::size_t count : {std::size_t{40}, std::size_t{150}, largest}) {
            if (whole && count != largest) {
                continue;
            }
            const Fit fit = repack(make_window(problem_, packing_, center, count), target);
            if (fit == Fit::Impossible && whole) {
                bound_ = std::max(bound_, target + unit_);
            }
            if (fit == Fit::Found || budget_.left() == 0) {
                return fit == Fit::Found;
            }
        }
        return false;
    }

    Fit repack(const Window& window, Bytes target) {
        const std::size_t count = window.blocks.size();
        budget_.spend(20 * window.conflicts.total() + count * count / 32);
        Stacker stacker(window, target, budget_);
        const Ranker ranker(window);
        Fit fit = Fit::OutOfSteps;
        for (std::uint32_t attempt = 0; attempt < patience_ && fit == Fit::OutOfSteps && budget_.left() != 0;
             ++attempt) {
            budget_.spend(100 * count);
            // Many short tries find packings soonest, and a long one shows when there is none.
            const std::uint64_t length = attempt < 3 ? patience_ : 3;
            fit = stacker.search(ranker.ranks(attempt, stacker.failures(), dice_), length * count * (count + 100));
        }
        for (const BlockId id : fit == Fit::Found ? window.blocks.ids() : IdRange<BlockId>()) {
            packing_.offsets[window.originals[id]] = stacker.offset(id);
        }
        return fit;
    }

    const PackingProblem& problem_;
    Packing& packing_;
    Budget& budget_;
    /// No packing is lower. It rises as heights are shown to be impossible.
    Bytes bound_;
    /// Every height is a multiple of it.
    Bytes unit_ = 0;
    std::uint32_t patience_ = 0;
    Dice dice_;
};

} // namespace

Packing pack(const PackingProblem& problem, Bytes bound, const CompileOptions& options) {
    Packing packing = pack_greedily(problem);
    // A small problem that holds out this long has most likely been solved, and only the proof is missing.
    const std::uint64_t count = std::min<std::uint64_t>(problem.blocks.size(), 1000);
    const std::uint64_t normal =
        problem.conflicts ? std::min<std::uint64_t>(500'000'000, 1'000'000 + 100 * count * count * count) : 0;
    Budget budget(options, "packing", {0, normal, 20 * normal});
    Improver(problem, packing, bound, budget).run();
    return packing;
}

} // namespace fgsim::compiler
