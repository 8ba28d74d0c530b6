#include "model/subresource_partition.hpp"

#include <algorithm>

namespace fgsim {
namespace {

template <class Range>
void join_along(std::vector<SubresourceBox>& boxes, Range SubresourceBox::* axis) {
    const auto across = [axis](SubresourceBox box) {
        box.*axis = {};
        return box;
    };
    std::ranges::sort(boxes, {}, [&](const SubresourceBox& box) { return std::pair(across(box), box.*axis); });
    std::size_t kept = 0;
    for (std::size_t next = 1; next < boxes.size(); ++next) {
        Range& range = boxes[kept].*axis;
        if (across(boxes[kept]) == across(boxes[next]) && range.last + 1 == (boxes[next].*axis).first) {
            range.last = (boxes[next].*axis).last;
        } else {
            boxes[++kept] = boxes[next];
        }
    }
    boxes.resize(kept + 1);
}

} // namespace

SubresourcePartition::SubresourcePartition(const Frame& frame,
                                           const std::vector<std::pair<ResourceId, SubresourceBox>>& used) {
    const JaggedArray<ResourceId, SubresourceBox> boxes(frame.resources.size(), used);
    layouts_.reserve(frame.resources.size());
    for (const ResourceId id : frame.resources.ids()) {
        const SubresourceBox whole = whole_box(frame.resources[id]);
        const bool is_buffer = !frame.resources[id].format;
        const Layout layout{static_cast<std::uint32_t>(size_), cut(whole, boxes[id], &SubresourceBox::mips),
                            is_buffer ? cut(whole, boxes[id], &SubresourceBox::bytes)
                                      : cut(whole, boxes[id], &SubresourceBox::layers),
                            cut(whole, boxes[id], &SubresourceBox::planes), is_buffer};
        layouts_.add(layout);
        size_ += layout.size();
    }
}

template <class Range>
SubresourcePartition::Axis SubresourcePartition::cut(const SubresourceBox& whole, std::span<const SubresourceBox> boxes,
                                                     Range SubresourceBox::* axis) {
    const auto start = static_cast<std::uint32_t>(edges_.size());
    edges_.push_back(0);
    edges_.push_back((whole.*axis).last + 1);
    for (const SubresourceBox& box : boxes) {
        if (box.*axis != whole.*axis) {
            edges_.push_back((box.*axis).first);
            edges_.push_back((box.*axis).last + 1);
        }
    }
    if (edges_.size() > start + 2) {
        std::sort(edges_.begin() + start, edges_.end());
        edges_.erase(std::unique(edges_.begin() + start, edges_.end()), edges_.end());
    }
    return {start, static_cast<std::uint32_t>(edges_.size() - start - 1)};
}

template <class Range>
IndexRange SubresourcePartition::coordinates(Axis axis, Range range) const {
    if (axis.count == 1) {
        return {0, 0};
    }
    const auto first = edges_.begin() + axis.start;
    const auto find = [&](std::uint64_t index) {
        return static_cast<std::uint32_t>(std::upper_bound(first, first + axis.count, index) - first - 1);
    };
    return {find(range.first), find(range.last)};
}

SubresourceBox SubresourcePartition::coordinates(const Layout& layout, const SubresourceBox& box) const {
    return {coordinates(layout.mips, box.mips),
            layout.is_buffer ? coordinates(layout.layers, box.bytes) : coordinates(layout.layers, box.layers),
            coordinates(layout.planes, box.planes)};
}

IdRange<CellId> SubresourcePartition::cells(ResourceId resource) const {
    const Layout& layout = layouts_[resource];
    return {CellId(layout.first), CellId(layout.first + layout.size())};
}

SubresourceBox SubresourcePartition::box(ResourceId resource, CellId cell) const {
    const Layout& layout = layouts_[resource];
    const auto span = [this](Axis axis, std::uint32_t at) {
        return IndexRange{static_cast<std::uint32_t>(edges_[axis.start + at]),
                          static_cast<std::uint32_t>(edges_[axis.start + at + 1] - 1)};
    };
    const std::uint32_t index = cell.index() - layout.first;
    if (layout.is_buffer) {
        return {.bytes = {edges_[layout.layers.start + index], edges_[layout.layers.start + index + 1] - 1}};
    }
    const std::uint32_t row = index / layout.layers.count;
    return {span(layout.mips, row % layout.mips.count), span(layout.layers, index % layout.layers.count),
            span(layout.planes, row / layout.mips.count)};
}

CellId SubresourcePartition::cell_at(ResourceId resource, const SubresourceBox& box) const {
    const Layout& layout = layouts_[resource];
    const SubresourceBox at = coordinates(layout, box);
    return CellId(layout.first + (at.planes.first * layout.mips.count + at.mips.first) * layout.layers.count +
                  at.layers.first);
}

std::size_t SubresourcePartition::work(const std::vector<std::pair<ResourceId, SubresourceBox>>& used) const {
    const auto length = [](IndexRange range) { return std::size_t{range.last - range.first} + 1; };
    std::size_t total = size_;
    for (const auto& [resource, box] : used) {
        const SubresourceBox at = coordinates(layouts_[resource], box);
        total += length(at.mips) * length(at.layers) * length(at.planes);
    }
    return total;
}

void coalesce(std::vector<SubresourceBox>& boxes) {
    for (std::size_t before = 0; boxes.size() > 1 && boxes.size() != before;) {
        before = boxes.size();
        for (const auto axis : {&SubresourceBox::layers, &SubresourceBox::mips, &SubresourceBox::planes}) {
            join_along(boxes, axis);
        }
        join_along(boxes, &SubresourceBox::bytes);
    }
}

} // namespace fgsim
