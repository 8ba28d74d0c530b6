// Infers a frame's data flow from the accesses of its passes, with one forward scan in submission order.
//
// Each resource is split into cells: ranges of subresources that every access covers either entirely or not at all.
// For each cell, the scan records whether the frame has written it yet, and whether that write has been read.
//
// - A resource is imported if a pass needs the contents of a cell that the frame has not written.
// - A resource is exported if it is presented, or if the host or a later frame reads what this frame wrote. It is also
//   exported if the capture ends before anything reads or replaces its stored contents.
//
// Example: every frame copies History to Temp, and then Temp to History. The first copy reads History before any write,
// so History is imported. The next frame begins by reading it, so it is exported too. Temp is written before it is
// read, and the next frame replaces it, so Temp is transient.
#include "import/gfxreconstruct/use_builder.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/states.hpp"
#include "support/limits.hpp"

namespace fgsim::gfxr {
namespace {

SubresourcePartition make_partition(const Frame& frame, const ResourceIds& ids, const SelectedFrame& selection) {
    std::vector<std::pair<ResourceId, SubresourceBox>> boxes;
    const auto add = [&](const CapturedRegion& region) {
        if (const auto id = ids.find(region.resource); id != ids.end()) {
            boxes.emplace_back(id->second, region.box);
        }
    };
    for (const CapturedPass& captured : selection.frame().passes) {
        std::ranges::for_each(captured.discards, add);
        std::ranges::for_each(captured.accesses, add, &CapturedAccess::region);
    }
    std::ranges::for_each(selection.later_uses(), add, &SelectedFrame::LaterUse::region);
    SubresourcePartition partition(frame, boxes);
    if (partition.work(boxes) > limits::subresource_uses) {
        throw CaptureError({.code = Code::Limit,
                            .message = fmt::format("the frame uses more than {} distinct subresource ranges",
                                                   limits::subresource_uses)});
    }
    return partition;
}

} // namespace

UseBuilder::UseBuilder(FrameDraft& draft, const ResourceIds& ids, const SelectedFrame& selection,
                       const ResourceTracker& resources)
    : draft_(draft), ids_(ids), selection_(selection), resources_(resources),
      partition_(make_partition(draft.frame(), ids, selection)), cells_(partition_.size()),
      last_state_(ids.size(), State::Common) {
    for (const SelectedFrame::LaterUse& use : selection.later_uses()) {
        partition_.for_each(ids.at(use.region.resource), use.region.box, [&](CellId cell) {
            if (cells_[cell].next_use == NextUse::Unknown) {
                cells_[cell].next_use = use.needs_contents ? NextUse::Read : NextUse::Replaced;
            }
        });
    }
}

UseBuilder::AccessesByCell UseBuilder::combine_accesses(const CapturedPass& captured) const {
    AccessesByCell cells;
    for (const CapturedAccess& access : captured.accesses) {
        const ResourceId id = ids_.at(access.region.resource);
        partition_.for_each(id, access.region.box, [&](CellId cell) {
            CombinedAccess& combined = cells[{id, cell}];
            // If a cell has several writes, prefer one that is not through a storage descriptor. An attachment is
            // certainly written, whereas a descriptor may just be left bound from an earlier pass.
            const auto rank = [](const CapturedAccess& each) {
                return std::pair(each.state == State::Storage, each.kind);
            };
            if (access.kind == Access::Read) {
                combined.reads |= access.state;
            } else if (!combined.write || rank(access) < rank(*combined.write)) {
                combined.write = access;
            }
        });
    }
    add_unknown_descriptors(cells, captured);
    return cells;
}

/// Adds an access to each resource that one of the pass's unknown descriptors could refer to, going by its usage flags.
void UseBuilder::add_unknown_descriptors(AccessesByCell& cells, const CapturedPass& captured) const {
    // Storage descriptors come first, because a storage access includes reading.
    std::vector<DescriptorKind> kinds(captured.unknown_descriptors.begin(), captured.unknown_descriptors.end());
    std::ranges::stable_partition(kinds, is_storage);
    for (const DescriptorKind kind : kinds) {
        const CapturedAccess access = descriptor_access({}, kind, captured.type);
        for (const auto& [handle, id] : ids_) {
            if (!resources_[handle].descriptor_kinds.contains(kind) || resources_[handle].swapchain) {
                continue;
            }
            for (const CellId cell : partition_.cells(id)) {
                const auto known = cells.find({id, cell});
                if (known != cells.end() &&
                    (known->second.write || known->second.reads.intersects(attachment_states))) {
                    continue;
                }
                if (is_storage(kind)) {
                    cells[{id, cell}].write = access;
                } else if (cells_[cell].written) {
                    cells[{id, cell}].reads |= access.state;
                }
            }
        }
    }
}

/// Decides whether a write replaces or modifies the cell's contents, and updates the cell.
Use UseBuilder::apply_write(PassId pass, ResourceId id, CellContents& cell, const CombinedAccess& combined) {
    const CapturedAccess& write = *combined.write;
    Use use{.resource = id, .access = write.kind, .state = write.state};
    if (!combined.reads.empty()) {
        draft_.assume(pass, fmt::format("{} on {} also covers its use as {}, as the states cannot be combined",
                                        name(write.state), quote(draft_.frame().resources[id].name),
                                        describe(combined.reads)));
        use.access = write.clears ? Access::Write : Access::Modify;
    }
    if (cell.discarded) {
        use.access = Access::Write;
    }
    if (write.clears) {
        use.load = LoadOp::Clear;
    }
    if (use.access == Access::Modify && !cell.written) {
        imported_.insert(id);
    }
    if (use.access == Access::Modify && write.state == State::Storage) {
        draft_.assume("every storage binding is both read and written, as the capture does not show which");
    }
    cell = {.written = true, .unread = write.stored, .next_use = cell.next_use};
    return use;
}

void UseBuilder::add_uses(PassId pass, const CapturedPass& captured) {
    for (const CapturedRegion& region : captured.discards) {
        if (const auto id = ids_.find(region.resource); id != ids_.end()) {
            partition_.for_each(id->second, region.box, [&](CellId cell) { cells_[cell].discarded = true; });
        }
    }
    std::map<std::tuple<ResourceId, Access, State, std::optional<LoadOp>>, std::vector<SubresourceBox>> groups;
    for (const auto& [key, combined] : combine_accesses(captured)) {
        const auto [id, cell] = key;
        if (combined.write) {
            const Use use = apply_write(pass, id, cells_[cell], combined);
            groups[{id, use.access, combined.write->state, use.load}].push_back(partition_.box(id, cell));
            continue;
        }
        cells_[cell].unread = false;
        if (!cells_[cell].written) {
            imported_.insert(id);
        }
        for (const State state : combined.reads) {
            groups[{id, Access::Read, state, std::nullopt}].push_back(partition_.box(id, cell));
        }
    }
    Pass& target = draft_.frame().passes[pass];
    for (auto& [key, boxes] : groups) {
        const auto [id, access, state, load] = key;
        const Resource& resource = draft_.frame().resources[id];
        const bool is_default = state == default_state(target.type, access, resource);
        last_state_[id] = state;
        coalesce(boxes);
        for (const SubresourceBox& box : boxes) {
            target.uses.push_back({.resource = id,
                                   .access = access,
                                   .state = is_default ? std::nullopt : std::optional(state),
                                   .range = range_of(resource, box),
                                   .load = load});
        }
    }
}

void UseBuilder::mark_imports_and_exports() {
    for (const auto& [handle, id] : ids_) {
        mark_import_and_export(handle, id);
    }
}

void UseBuilder::mark_import_and_export(Handle handle, ResourceId id) {
    const auto any_cell = [&](auto test) {
        bool found = false;
        for (const CellId cell : partition_.cells(id)) {
            found = found || test(cells_[cell]);
        }
        return found;
    };
    const CapturedResource& object = resources_[handle];
    std::optional<State> exported_as;
    if (std::ranges::count(selection_.frame().presented, handle) != 0) {
        exported_as = State::Present;
    } else if (object.linear && resources_.memory_of(object).host_mapped &&
               any_cell([](const CellContents& cell) { return cell.written; })) {
        exported_as = State::HostRead;
        draft_.assume(id, "the host reads it, as its memory is mapped");
    } else if (any_cell([](const CellContents& cell) { return cell.written && cell.next_use == NextUse::Read; })) {
        exported_as = last_state_[id];
    } else if (any_cell([](const CellContents& cell) { return cell.unread && cell.next_use == NextUse::Unknown; })) {
        exported_as = last_state_[id];
        draft_.assume(id, "it is a result, as the capture ends before anything reads or replaces it");
    }
    Resource& resource = draft_.frame().resources[id];
    // An export that the frame writes only in part is imported too, so that the other parts keep their contents.
    if (imported_.contains(id) || (exported_as && any_cell([](const CellContents& cell) { return !cell.written; }))) {
        resource.import_state = exported_as.value_or(last_state_[id]);
        draft_.assume("an import arrives in the state that this frame leaves it in");
    }
    if (exported_as) {
        resource.export_state = *exported_as;
    }
}

} // namespace fgsim::gfxr
