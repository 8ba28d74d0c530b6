#pragma once

#include "import/frame_draft.hpp"
#include "import/gfxreconstruct/selected_frame.hpp"
#include "model/subresource_partition.hpp"

namespace fgsim::gfxr {

using ResourceIds = std::map<Handle, ResourceId>;

/// Gives the passes their uses, and the resources their import and export states, by tracking the contents of each
/// subresource through the frame.
class UseBuilder {
public:
    /// The resources in `ids` must already be in the draft.
    UseBuilder(FrameDraft& draft, const ResourceIds& ids, const SelectedFrame& selection,
               const ResourceTracker& resources);

    /// Call this for each pass, in submission order.
    void add_uses(PassId pass, const CapturedPass& captured);
    /// Call this once, after the last pass.
    void mark_imports_and_exports();

private:
    enum class NextUse : std::uint8_t { Unknown, Read, Replaced };
    struct CellContents {
        bool written = false;
        bool discarded = false;
        /// The last writer stored the contents, and no pass has read them since.
        bool unread = false;
        /// The first thing that a later frame does to the cell.
        NextUse next_use = NextUse::Unknown;
    };
    /// All the accesses of one pass to one cell: the states it is read in, and at most one write.
    struct CombinedAccess {
        StateSet reads;
        std::optional<CapturedAccess> write;
    };
    using AccessesByCell = std::map<std::pair<ResourceId, CellId>, CombinedAccess>;

    AccessesByCell combine_accesses(const CapturedPass& captured) const;
    void add_unknown_descriptors(AccessesByCell& cells, const CapturedPass& captured) const;
    Use apply_write(PassId pass, ResourceId id, CellContents& cell, const CombinedAccess& combined);
    void mark_import_and_export(Handle handle, ResourceId id);

    FrameDraft& draft_;
    const ResourceIds& ids_;
    const SelectedFrame& selection_;
    const ResourceTracker& resources_;
    SubresourcePartition partition_;
    IdVector<CellId, CellContents> cells_;
    std::set<ResourceId> imported_;
    IdVector<ResourceId, State> last_state_;
};

} // namespace fgsim::gfxr
