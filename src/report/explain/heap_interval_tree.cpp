#include "report/explain/heap_interval_tree.hpp"

#include <algorithm>
#include <bit>

#include "pipeline/measure.hpp"

// Finds the resources that alias a resource's memory. The report page asks this for every resource, so comparing all
// pairs would be too slow.
//
// The method is a static augmented interval tree. Its leaves are the byte ranges, sorted by start, and each node holds
// the greatest end below it. A query skips a subtree whose ranges all end by the time the query starts, or whose first
// range starts at or after the query's end. An address is a (heap, offset) pair, so one tree serves every heap.
// Counting needs no traversal: the overlaps are the ranges that start before the query's end, less those that end by
// its start, and each of those numbers is one binary search.
//
// Example:                    9
//                      6             9
//                 A [0,4) B [2,6) C [6,8) D [7,9)
//
// The query for C skips the left subtree, which ends at 6, and finds D. Four ranges start before 8 and two end by 6,
// so 4 - 2 = 2 ranges overlap it: C itself and D.
namespace fgsim::explain {

HeapIntervalTree::HeapIntervalTree(const Plan& plan, const Analysis& analysis) : ranges_(plan.resources.size()) {
    for (const ResourceId id : plan.resources.ids()) {
        if (is_placed(plan, id)) {
            const Placement& placement = plan.resources[id];
            ranges_[id] = {{placement.heap, placement.offset},
                           {placement.heap, placement.offset + planned_bytes(plan, analysis, id)}};
            by_start_.push_back(id);
            sorted_ends_.push_back(ranges_[id].end);
        }
    }
    std::ranges::sort(by_start_, {}, [this](ResourceId id) { return std::pair(ranges_[id].start, id); });
    std::ranges::sort(sorted_ends_);

    const std::size_t leaves = std::bit_ceil(by_start_.size());
    max_end_.assign(2 * leaves, {HeapId(0), 0});
    for (std::size_t leaf = 0; leaf < by_start_.size(); ++leaf) {
        max_end_[leaves + leaf] = ranges_[by_start_[leaf]].end;
    }
    for (std::size_t node = leaves - 1; node > 0; --node) {
        max_end_[node] = std::max(max_end_[2 * node], max_end_[2 * node + 1]);
    }
}

HeapIntervalTree::Overlaps HeapIntervalTree::overlaps(ResourceId id, std::size_t max_listed) const {
    const AddressRange& own = ranges_[id];
    if (own.start == own.end) {
        return {};
    }
    const auto begun =
        std::ranges::partition_point(by_start_, [&](ResourceId each) { return ranges_[each].start < own.end; });
    const auto ended = std::ranges::upper_bound(sorted_ends_, own.start);
    // The count leaves out the resource itself.
    Overlaps result{.count =
                        static_cast<std::size_t>((begun - by_start_.begin()) - (ended - sorted_ends_.begin()) - 1)};
    collect(id, 1, 0, max_end_.size() / 2, max_listed, result.listed);
    std::ranges::sort(result.listed);
    return result;
}

Bytes HeapIntervalTree::shared_bytes(ResourceId left, ResourceId right) const {
    return std::min(ranges_[left].end, ranges_[right].end).second -
           std::max(ranges_[left].start, ranges_[right].start).second;
}

void HeapIntervalTree::collect(ResourceId id, std::size_t node, std::size_t first, std::size_t width,
                               std::size_t max_listed, std::vector<ResourceId>& found) const {
    if (found.size() == max_listed || max_end_[node] <= ranges_[id].start ||
        ranges_[by_start_[first]].start >= ranges_[id].end) {
        return;
    }
    if (width > 1) {
        collect(id, 2 * node, first, width / 2, max_listed, found);
        collect(id, 2 * node + 1, first + width / 2, width / 2, max_listed, found);
    } else if (by_start_[first] != id) {
        found.push_back(by_start_[first]);
    }
}

} // namespace fgsim::explain
