#include "import/gfxreconstruct/contents.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/states.hpp"
#include "support/limits.hpp"

namespace fgsim::gfxr {
namespace {

SubresourcePartition make_grid(const Frame& frame, const ResourceIds& ids, const Selection& selection) {
    std::vector<std::pair<ResourceId, SubresourceBox>> boxes;
    const auto add = [&](const Region& region) {
        if (const auto id = ids.find(region.object); id != ids.end()) {
            boxes.emplace_back(id->second, region.box);
        }
    };
    for (const Work& work : selection.activity().works) {
        std::ranges::for_each(work.discards, add);
        std::ranges::for_each(work.touches, add, &Touch::region);
    }
    std::ranges::for_each(selection.later_uses(), add, &Selection::LaterUse::region);
    SubresourcePartition partition(frame, boxes);
    if (partition.work(boxes) > limits::subresource_uses) {
        throw BadCapture({.code = Code::Limit,
                          .message = fmt::format("the frame touches more than {} distinct parts of resources",
                                                 limits::subresource_uses)});
    }
    return partition;
}

} // namespace

Contents::Contents(Draft& draft, const ResourceIds& ids, const Selection& selection, const Objects& objects)
    : draft_(draft), ids_(ids), selection_(selection), objects_(objects),
      partition_(make_grid(draft.frame(), ids, selection)), cells_(partition_.size()),
      last_state_(ids.size(), State::Common) {
    for (const Selection::LaterUse& use : selection.later_uses()) {
        partition_.for_each(ids.at(use.region.object), use.region.box, [&](CellId cell) {
            if (cells_[cell].next_use == ContentsUse::Unknown) {
                cells_[cell].next_use = use.needs_contents ? ContentsUse::Read : ContentsUse::Replaced;
            }
        });
    }
}

Contents::Cells Contents::join(const Work& work) const {
    Cells cells;
    for (const Touch& touch : work.touches) {
        const ResourceId id = ids_.at(touch.region.object);
        partition_.for_each(id, touch.region.box, [&](CellId cell) {
            Joined& joined = cells[{id, cell}];
            // An attachment is surely written, while a storage descriptor may only be left over.
            const auto rank = [](const Touch& each) { return std::pair(each.state == State::Storage, each.access); };
            if (touch.access == Access::Read) {
                joined.reads |= touch.state;
            } else if (!joined.write || rank(touch) < rank(*joined.write)) {
                joined.write = touch;
            }
        });
    }
    add_unseen(cells, work);
    return cells;
}

void Contents::add_unseen(Cells& cells, const Work& work) const {
    // Storage goes first, as it covers reading too.
    std::vector<Binding> bindings(work.unseen.begin(), work.unseen.end());
    std::ranges::stable_partition(bindings, is_storage);
    for (const Binding binding : bindings) {
        const Touch touch = shader_touch({}, binding, work.type);
        for (const auto& [handle, id] : ids_) {
            if (!objects_[handle].bindings.contains(binding) || objects_[handle].swapchain) {
                continue;
            }
            for (const CellId cell : partition_.cells(id)) {
                const auto known = cells.find({id, cell});
                if (known != cells.end() &&
                    (known->second.write || known->second.reads.intersects(attachment_states))) {
                    continue;
                }
                if (is_storage(binding)) {
                    cells[{id, cell}].write = touch;
                } else if (cells_[cell].written) {
                    cells[{id, cell}].reads |= touch.state;
                }
            }
        }
    }
}

Use Contents::settle_write(PassId pass, ResourceId id, Cell& cell, const Joined& joined) {
    const Touch& write = *joined.write;
    Use use{.resource = id, .access = write.access, .state = write.state};
    if (!joined.reads.empty()) {
        draft_.assume(pass,
                      fmt::format("{} on {} stands for its use as {} too, as the states do not combine",
                                  name(write.state), quote(draft_.frame().resources[id].name), describe(joined.reads)));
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

void Contents::add_uses(PassId pass, const Work& work) {
    for (const Region& region : work.discards) {
        if (const auto id = ids_.find(region.object); id != ids_.end()) {
            partition_.for_each(id->second, region.box, [&](CellId cell) { cells_[cell].discarded = true; });
        }
    }
    std::map<std::tuple<ResourceId, Access, State, std::optional<LoadOp>>, std::vector<SubresourceBox>> groups;
    for (const auto& [key, joined] : join(work)) {
        const auto [id, cell] = key;
        if (joined.write) {
            const Use use = settle_write(pass, id, cells_[cell], joined);
            groups[{id, use.access, joined.write->state, use.load}].push_back(partition_.box(id, cell));
            continue;
        }
        cells_[cell].unread = false;
        if (!cells_[cell].written) {
            imported_.insert(id);
        }
        for (const State state : joined.reads) {
            groups[{id, Access::Read, state, std::nullopt}].push_back(partition_.box(id, cell));
        }
    }
    Pass& target = draft_.frame().passes[pass];
    for (auto& [key, boxes] : groups) {
        const auto [id, access, state, load] = key;
        const Resource& resource = draft_.frame().resources[id];
        const bool usual = state == default_state(target.type, access, resource);
        last_state_[id] = state;
        coalesce(boxes);
        for (const SubresourceBox& box : boxes) {
            target.uses.push_back({.resource = id,
                                   .access = access,
                                   .state = usual ? std::nullopt : std::optional(state),
                                   .range = range_of(resource, box),
                                   .load = load});
        }
    }
}

void Contents::mark_boundaries() {
    for (const auto& [handle, id] : ids_) {
        mark_boundary(handle, id);
    }
}

void Contents::mark_boundary(Handle handle, ResourceId id) {
    const auto any_cell = [&](auto test) {
        bool found = false;
        for (const CellId cell : partition_.cells(id)) {
            found = found || test(cells_[cell]);
        }
        return found;
    };
    const Object& object = objects_[handle];
    std::optional<State> leaves;
    if (std::ranges::count(selection_.activity().presented, handle) != 0) {
        leaves = State::Present;
    } else if (object.linear && objects_.memory_of(object).host_sees &&
               any_cell([](const Cell& cell) { return cell.written; })) {
        leaves = State::HostRead;
        draft_.assume(id, "the host reads it, as its memory is mapped");
    } else if (any_cell([](const Cell& cell) { return cell.written && cell.next_use == ContentsUse::Read; })) {
        leaves = last_state_[id];
    } else if (any_cell([](const Cell& cell) { return cell.unread && cell.next_use == ContentsUse::Unknown; })) {
        leaves = last_state_[id];
        draft_.assume(id, "it is a result, as the capture ends before anything reads or replaces it");
    }
    Resource& resource = draft_.frame().resources[id];
    // The parts of an export that this frame does not write keep what they had.
    if (imported_.contains(id) || (leaves && any_cell([](const Cell& cell) { return !cell.written; }))) {
        resource.import_state = leaves.value_or(last_state_[id]);
        draft_.assume("an import arrives in the state that this frame leaves it in");
    }
    if (leaves) {
        resource.export_state = *leaves;
    }
}

} // namespace fgsim::gfxr
