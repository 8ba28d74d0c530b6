#include <algorithm>

#include "compile/packing/packing.hpp"

namespace fgsim::compiler {
namespace {

/// The most that is live at one point of the schedule.
Peak peak_in_schedule(const PackingProblem& problem) {
    std::vector<Bytes> live(1);
    for (const Block& block : problem.blocks) {
        live.resize(std::max<std::size_t>(live.size(), block.last + 2));
        live[block.first] += block.bytes;
        live[block.last + 1] -= block.bytes;
    }
    std::partial_sum(live.begin(), live.end(), live.begin());
    const auto moment = std::ranges::max_element(live) - live.begin();
    Peak peak{live[moment]};
    for (const BlockId id : problem.blocks.ids()) {
        if (problem.blocks[id].first <= moment && moment <= problem.blocks[id].last) {
            peak.blocks.push_back(id);
        }
    }
    return peak;
}

/// Branch and bound for the heaviest set of blocks that are all in conflict.
class CliqueSearch {
public:
    CliqueSearch(const PackingProblem& problem, Peak& best)
        : problem_(problem), best_(best), marks_(problem.blocks.size()),
          steps_(2'000'000 + 4 * problem.conflicts->total()) {}

    /// Looks at the sets in which `id` is the last to start.
    void try_ending_with(BlockId id) {
        const Block& block = problem_.blocks[id];
        // What is live when it starts conflicts with all of that; only blocks from other queues' pasts are a choice.
        std::vector<BlockId> candidates;
        bool any_choice = false;
        Bytes most = block.bytes;
        for (const BlockId other : (*problem_.conflicts)[id]) {
            if (other < id) {
                any_choice |= problem_.blocks[other].last < block.first;
                most += problem_.blocks[other].bytes;
            }
        }
        if (!any_choice || most <= best_.bytes) {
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
    void extend(Bytes weight, std::vector<BlockId> candidates) {
        constexpr std::size_t deepest = 500;
        if (weight > best_.bytes) {
            best_ = {weight, chosen_};
        }
        Bytes rest = 0;
        for (const BlockId id : candidates) {
            rest += problem_.blocks[id].bytes;
        }
        while (!candidates.empty() && weight + rest > best_.bytes && steps_ > 0 && chosen_.size() < deepest) {
            const BlockId id = candidates.back();
            candidates.pop_back();
            rest -= problem_.blocks[id].bytes;
            ++stamp_;
            for (const BlockId other : (*problem_.conflicts)[id]) {
                marks_[other] = stamp_;
            }
            steps_ -= std::min(steps_, (*problem_.conflicts)[id].size() + candidates.size());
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
    Peak& best_;
    std::vector<BlockId> chosen_;
    IdVector<BlockId, std::uint64_t> marks_;
    std::uint64_t stamp_ = 0;
    std::size_t steps_;
};

} // namespace

Peak find_peak(const PackingProblem& problem) {
    Peak peak = peak_in_schedule(problem);
    if (problem.conflicts &&
        std::ranges::any_of(problem.blocks, [](const Block& block) { return block.reach != block.last; })) {
        CliqueSearch search(problem, peak);
        for (const BlockId id : problem.blocks.ids()) {
            search.try_ending_with(id);
        }
        std::ranges::sort(peak.blocks);
    }
    return peak;
}

} // namespace fgsim::compiler
