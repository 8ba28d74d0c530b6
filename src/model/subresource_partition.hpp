#pragma once

#include <utility>
#include <vector>

#include "model/resources.hpp"
#include "support/jagged_array.hpp"

namespace fgsim {

/// A cell is a box of subresources that every use either covers whole or does not touch. Data flow and states are
/// tracked for each cell.
using CellId = Id<struct CellTag>;

/// Divides each resource into cells along the edges of the boxes that are used (coordinate compression), so that work
/// grows with the number of distinct uses and not with the number of subresources. If one pass writes mips 0-9 and
/// another reads mips 2-3, the cells are mips 0-1, 2-3 and 4-9.
class SubresourcePartition {
public:
    SubresourcePartition() = default;
    SubresourcePartition(const Frame& frame, const std::vector<std::pair<ResourceId, SubresourceBox>>& used);

    /// The number of cells. It may be too large for a `CellId`, so check `work` against its limit before any other
    /// call.
    std::size_t size() const { return size_; }
    IdRange<CellId> cells(ResourceId resource) const;
    SubresourceBox box(ResourceId resource, CellId cell) const;
    /// The cell that holds the first subresource of `box`.
    CellId cell_at(ResourceId resource, const SubresourceBox& box) const;
    /// The number of cells, plus the number of visits that `for_each` makes for all these boxes.
    std::size_t work(const std::vector<std::pair<ResourceId, SubresourceBox>>& used) const;

    template <class Visit>
    void for_each(ResourceId resource, const SubresourceBox& box, Visit visit) const {
        const Layout& layout = layouts_[resource];
        const SubresourceBox at = coordinates(layout, box);
        for (std::uint32_t plane = at.planes.first; plane <= at.planes.last; ++plane) {
            for (std::uint32_t mip = at.mips.first; mip <= at.mips.last; ++mip) {
                for (std::uint32_t layer = at.layers.first; layer <= at.layers.last; ++layer) {
                    visit(CellId(layout.first + (plane * layout.mips.count + mip) * layout.layers.count + layer));
                }
            }
        }
    }

private:
    /// How one axis is divided: into `count` intervals, whose `count + 1` boundaries start at `edges_[start]`.
    struct Axis {
        std::uint32_t start = 0;
        std::uint32_t count = 1;
    };
    struct Layout {
        std::uint32_t first = 0;
        Axis mips;
        /// A buffer has no layers, so this axis divides its bytes.
        Axis layers;
        Axis planes;
        bool is_buffer = false;
        std::uint32_t size() const { return mips.count * layers.count * planes.count; }
    };

    template <class Range>
    Axis cut(const SubresourceBox& whole, std::span<const SubresourceBox> boxes, Range SubresourceBox::* axis);
    template <class Range>
    IndexRange coordinates(Axis axis, Range range) const;
    SubresourceBox coordinates(const Layout& layout, const SubresourceBox& box) const;

    IdVector<ResourceId, Layout> layouts_;
    std::vector<std::uint64_t> edges_;
    std::size_t size_ = 0;
};

/// Joins boxes that do not overlap into fewer, larger ones.
void coalesce(std::vector<SubresourceBox>& boxes);

} // namespace fgsim
