#include "compile/packing/packing_window.hpp"

#include <algorithm>

namespace fgsim::compiler {
namespace {

/// The `count` blocks that start around `center`, and the earlier blocks that conflict with the first of those.
std::vector<BlockId> choose_blocks(const PackingProblem& problem, BlockId center, std::size_t count) {
    const std::size_t total = problem.blocks.size();
    const std::size_t end = std::min(total, std::max<std::size_t>(center.index() + count / 2, count));
    const BlockId first(end - std::min(end, count));
    std::vector<BlockId> chosen;
    for (const BlockId other : (*problem.conflicts)[first]) {
        if (other < first && chosen.size() < count) {
            chosen.push_back(other);
        }
    }
    std::ranges::sort(chosen);
    for (const BlockId id : IdRange<BlockId>{first, BlockId(end)}) {
        chosen.push_back(id);
    }
    return chosen;
}

/// Greedily builds, for each block, a heavy clique in which it is the last block. A clique that the next one contains
/// is dropped.
JaggedArray<SectionId, BlockId> find_sections(const PackingWindow& window) {
    const std::size_t count = window.blocks.size();
    std::vector<bool> conflict(count * count);
    for (const BlockId id : window.blocks.ids()) {
        for (const BlockId other : window.conflicts[id]) {
            conflict[id.index() * count + other.index()] = true;
        }
    }
    JaggedArray<SectionId, BlockId> sections;
    std::vector<BlockId> pending;
    const auto flush = [&] {
        std::ranges::for_each(pending, [&](BlockId member) { sections.push(member); });
        sections.close();
    };
    for (const BlockId id : window.blocks.ids()) {
        std::vector<BlockId> earlier;
        std::ranges::copy_if(window.conflicts[id], std::back_inserter(earlier),
                             [id](BlockId other) { return other < id; });
        std::ranges::sort(earlier, std::greater(),
                          [&](BlockId other) { return std::pair(window.blocks[other].bytes, other); });
        std::vector<BlockId> clique{id};
        for (const BlockId other : earlier) {
            if (std::ranges::all_of(
                    clique, [&](BlockId member) -> bool { return conflict[other.index() * count + member.index()]; })) {
                clique.push_back(other);
            }
        }
        std::ranges::sort(clique);
        if (!std::ranges::includes(clique, pending)) {
            flush();
        }
        pending = std::move(clique);
    }
    flush();
    return sections;
}

} // namespace

PackingWindow make_window(const PackingProblem& problem, const Packing& packing, BlockId center, std::size_t count) {
    PackingWindow window;
    const std::vector<BlockId> chosen = choose_blocks(problem, center, count);
    for (const BlockId original : chosen) {
        BlockId last = window.originals.add(original);
        window.blocks.add(problem.blocks[original]);
        for (const BlockId other : (*problem.conflicts)[original]) {
            if (const auto found = std::ranges::lower_bound(chosen, other); found != chosen.end() && *found == other) {
                window.conflicts.push(BlockId(found - chosen.begin()));
                last = std::max(last, BlockId(found - chosen.begin()));
            } else {
                window.obstacles.push({packing.offsets[other], packing.offsets[other] + problem.blocks[other].bytes});
            }
        }
        window.last_conflicts.add(last);
        window.conflicts.close();
        std::ranges::sort(window.obstacles[window.obstacles.close()]);
    }
    window.sections = find_sections(window);
    window.sections_of = window.sections.inverted(chosen.size());
    return window;
}

} // namespace fgsim::compiler
