#pragma once

#include "import/draft.hpp"
#include "import/gfxreconstruct/selection.hpp"
#include "model/subresource_partition.hpp"

namespace fgsim::gfxr {

using ResourceIds = std::map<Handle, ResourceId>;

/// Follows the contents of every subresource through the frame, to give the passes their uses and the resources their
/// imports and exports.
class Contents {
public:
    /// The draft holds the resources in `ids`.
    Contents(Draft& draft, const ResourceIds& ids, const Selection& selection, const Objects& objects);

    /// Takes the passes in order.
    void add_uses(PassId pass, const Work& work);
    void mark_boundaries();

private:
    enum class ContentsUse : std::uint8_t { Unknown, Read, Replaced };
    struct Cell {
        bool written = false;
        bool discarded = false;
        /// Stored by its last writer, and not read since.
        bool unread = false;
        /// What a later frame does to it first.
        ContentsUse next_use = ContentsUse::Unknown;
    };
    /// All that one pass does to one cell.
    struct Joined {
        StateSet reads;
        std::optional<Touch> write;
    };
    using Cells = std::map<std::pair<ResourceId, CellId>, Joined>;

    Cells join(const Work& work) const;
    void add_unseen(Cells& cells, const Work& work) const;
    Use settle_write(PassId pass, ResourceId id, Cell& cell, const Joined& joined);
    void mark_boundary(Handle handle, ResourceId id);

    Draft& draft_;
    const ResourceIds& ids_;
    const Selection& selection_;
    const Objects& objects_;
    SubresourcePartition partition_;
    IdVector<CellId, Cell> cells_;
    std::set<ResourceId> imported_;
    IdVector<ResourceId, State> last_state_;
};

} // namespace fgsim::gfxr
