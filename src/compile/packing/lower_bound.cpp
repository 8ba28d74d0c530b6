// Finds a lower bound on the heap size. Blocks that all conflict with each other cannot share any byte, so the bound is
// a maximum-weight clique of the conflict graph.
//
// On one queue that is an interval graph, and a sweep over the schedule finds the step with the most bytes live.
// Overlapping queues add conflicts between blocks that are never live at the same step. A branch-and-bound clique
// search then tries to beat the sweep. Its work is limited, but any clique that it finds is a valid bound.
//
// Example: compute uses A (1 MiB), and then graphics uses B (2 MiB) and C (4 MiB), one per step and with no fence. The
// sweep finds 4 MiB. But A may overlap with either of the others, so the clique of A and C gives 5 MiB.

#include <algorithm>
#include <numeric>

#include "compile/packing/packing.hpp"

namespace fgsim::compiler {
namespace {

/// The blocks that are live at the step with the most live bytes.
MemoryPeak peak_in_schedule(const PackingProblem& problem) {
    std::vector<Bytes> live(1);
    for (const Block& block : problem.blocks) {
        live.resize(std::max<std::size_t>(live.size(), block.last + 2));
        live[block.first] += block.bytes;
        live[block.last + 1] -= block.bytes;
    }
    std::partial_sum(live.begin(), live.end(), live.begin());
    const auto peak_step = std::ranges::max_element(live) - live.begin();
    MemoryPeak peak{live[peak_step]};
    for (const BlockId id : problem.blocks.ids()) {
        if (problem.blocks[id].first <= peak_step && peak_step <= problem.blocks[id].last) {
            peak.blocks.push_back(id);
        }
    }
    return peak;
}

/// A branch-and-bound search for the maximum-weight clique. It updates `best` whenever it finds a heavier one.
class CliqueSearch {
public:
    CliqueSearch(const PackingProblem& problem, MemoryPeak& best)
        : problem_(problem), best_(best), marks_(problem.blocks.size()),
          steps_left_(2'000'000 + 4 * problem.conflicts->total()) {}

    /// Searches the cliques in which `id` is the last block to start.
    void try_ending_with(BlockId id) {
        const Block& block = problem_.blocks[id];
        // The sweep has already counted the blocks that are live when this one starts. A heavier clique needs a block
        // that ends earlier in the schedule but still conflicts, because it is on another queue.
        std::vector<BlockId> candidates;
        bool has_cross_queue_conflict = false;
        Bytes upper_bound = block.bytes;
        for (const BlockId other : (*problem_.conflicts)[id]) {
            if (other < id) {
                has_cross_queue_conflict |= problem_.blocks[other].last < block.first;
                upper_bound += problem_.blocks[other].bytes;
            }
        }
        if (!has_cross_queue_conflict || upper_bound <= best_.bytes) {
            return;
        }
        std::ranges::copy_if((*problem_.conflicts)[id], std::back_inserter(candidates),
                             [id](BlockId other) { return other < id; });
        std::ranges::sort(candidates, {},
                          [this](BlockId other) { return std::pair(problem_.blocks[other].bytes, other); });
        chosen_ = {id};
        extend(block.bytes, std::move(candidates));
    }

private:
    /// Extends `chosen_`, which weighs `weight`. Each candidate conflicts with all of `chosen_`, and the largest is
    /// last.
    void extend(Bytes weight, std::vector<BlockId> candidates) {
        constexpr std::size_t max_depth = 500;
        if (weight > best_.bytes) {
            best_ = {weight, chosen_};
        }
        Bytes remaining = 0;
        for (const BlockId id : candidates) {
            remaining += problem_.blocks[id].bytes;
        }
        while (!candidates.empty() && weight + remaining > best_.bytes && steps_left_ > 0 &&
               chosen_.size() < max_depth) {
            const BlockId id = candidates.back();
            candidates.pop_back();
            remaining -= problem_.blocks[id].bytes;
            ++stamp_;
            for (const BlockId other : (*problem_.conflicts)[id]) {
                marks_[other] = stamp_;
            }
            steps_left_ -= std::min(steps_left_, (*problem_.conflicts)[id].size() + candidates.size());
            std::vector<BlockId> compatible;
            std::ranges::copy_if(candidates, std::back_inserter(compatible),
                                 [this](BlockId other) { return marks_[other] == stamp_; });
            const bool excludes_none = compatible.size() == candidates.size();
            chosen_.push_back(id);
            extend(weight + problem_.blocks[id].bytes, std::move(compatible));
            chosen_.pop_back();
            if (excludes_none) {
                break;
            }
        }
    }

    const PackingProblem& problem_;
    MemoryPeak& best_;
    std::vector<BlockId> chosen_;
    IdVector<BlockId, std::uint64_t> marks_;
    std::uint64_t stamp_ = 0;
    std::size_t steps_left_;
};

} // namespace

MemoryPeak find_peak(const PackingProblem& problem) {
    MemoryPeak peak = peak_in_schedule(problem);
    if (problem.conflicts &&
        std::ranges::any_of(problem.blocks, [](const Block& block) { return block.conflicts_until != block.last; })) {
        CliqueSearch search(problem, peak);
        for (const BlockId id : problem.blocks.ids()) {
            search.try_ending_with(id);
        }
        std::ranges::sort(peak.blocks);
    }
    return peak;
}

} // namespace fgsim::compiler
