#include "report/explain/heap_map.hpp"

#include <algorithm>
#include <bit>

#include "pipeline/measure.hpp"

namespace fgsim::explain {

HeapMap::HeapMap(const Plan& plan, const Analysis& analysis) : blocks_(plan.resources.size()) {
    for (const ResourceId id : plan.resources.ids()) {
        if (is_placed(plan, id)) {
            const Placement& placement = plan.resources[id];
            blocks_[id] = {{placement.heap, placement.offset},
                           {placement.heap, placement.offset + planned_bytes(plan, analysis, id)}};
            by_start_.push_back(id);
            sorted_ends_.push_back(blocks_[id].end);
        }
    }
    std::ranges::sort(by_start_, {}, [this](ResourceId id) { return std::pair(blocks_[id].start, id); });
    std::ranges::sort(sorted_ends_);

    const std::size_t leaves = std::bit_ceil(by_start_.size());
    furthest_.assign(2 * leaves, {HeapId(0), 0});
    for (std::size_t leaf = 0; leaf < by_start_.size(); ++leaf) {
        furthest_[leaves + leaf] = blocks_[by_start_[leaf]].end;
    }
    for (std::size_t node = leaves - 1; node > 0; --node) {
        furthest_[node] = std::max(furthest_[2 * node], furthest_[2 * node + 1]);
    }
}

HeapMap::Sharers HeapMap::sharers(ResourceId id, std::size_t max_listed) const {
    const Block& own = blocks_[id];
    if (own.start == own.end) {
        return {};
    }
    const auto begun =
        std::ranges::partition_point(by_start_, [&](ResourceId each) { return blocks_[each].start < own.end; });
    const auto ended = std::ranges::upper_bound(sorted_ends_, own.start);
    // It overlaps itself.
    Sharers result{.count = static_cast<std::size_t>((begun - by_start_.begin()) - (ended - sorted_ends_.begin()) - 1)};
    collect(id, 1, 0, furthest_.size() / 2, max_listed, result.listed);
    std::ranges::sort(result.listed);
    return result;
}

Bytes HeapMap::shared_bytes(ResourceId left, ResourceId right) const {
    return std::min(blocks_[left].end, blocks_[right].end).second -
           std::max(blocks_[left].start, blocks_[right].start).second;
}

void HeapMap::collect(ResourceId id, std::size_t node, std::size_t first, std::size_t width, std::size_t most,
                      std::vector<ResourceId>& found) const {
    if (found.size() == most || furthest_[node] <= blocks_[id].start ||
        blocks_[by_start_[first]].start >= blocks_[id].end) {
        return;
    }
    if (width > 1) {
        collect(id, 2 * node, first, width / 2, most, found);
        collect(id, 2 * node + 1, first + width / 2, width / 2, most, found);
    } else if (by_start_[first] != id) {
        found.push_back(by_start_[first]);
    }
}

} // namespace fgsim::explain
