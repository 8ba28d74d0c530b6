#include "pipeline/tile_traffic.hpp"

#include <algorithm>
#include <map>
#include <ranges>

#include "model/states.hpp"

namespace fgsim {
namespace {

constexpr StateSet tile_states = attachment_states | State::ResolveDst;

/// Tracks the load and store action of each cell in the current render pass. `finish` adds them to the totals, and
/// starts the next render pass.
class TileTrafficCounter {
public:
    TileTrafficCounter(const Frame& frame, const Analysis& analysis) : frame_(frame), analysis_(analysis) {}

    void run(PassId pass) {
        result_.passes.push_back(pass);
        for (const ResolvedUse& use : analysis_.uses[pass]) {
            if (!tile_states.includes(use.state)) {
                continue;
            }
            analysis_.flow.partition.for_each(use.resource, use.box, [&](CellId cell) {
                const LoadOp load = use.needs_contents ? LoadOp::Load : (use.clears ? LoadOp::Clear : LoadOp::DontCare);
                StoreAction& store = cells_.try_emplace({use.resource, use.previous, cell}, load, StoreAction::None)
                                         .first->second.second;
                store = use.writes || use.stores ? StoreAction::Store : store;
            });
        }
        for (const ResolvedUse& use : analysis_.uses[pass]) {
            if (use.discards || frame_.resources[use.resource].memoryless) {
                discard({use.resource, range_of(frame_.resources[use.resource], use.box)});
            }
        }
    }

    void discard(const Discard& discard) {
        const SubresourcePartition& partition = analysis_.flow.partition;
        const SubresourceBox box = *box_of(frame_.resources[discard.resource], discard.range);
        partition.for_each(discard.resource, box, [&](CellId cell) {
            const auto known = cells_.find({discard.resource, discard.previous, cell});
            if (known != cells_.end() && contains(box, partition.box(discard.resource, cell))) {
                known->second.second = StoreAction::DontCare;
            }
        });
    }

    void finish(Traffic& traffic) {
        std::map<std::tuple<ResourceId, bool, LoadOp, StoreAction>, std::vector<SubresourceBox>> boxes_by_action;
        for (const auto& [key, actions] : std::exchange(cells_, {})) {
            const auto& [id, previous, cell] = key;
            boxes_by_action[{id, previous, actions.first, actions.second}].push_back(
                analysis_.flow.partition.box(id, cell));
        }
        for (auto& [key, boxes] : boxes_by_action) {
            const auto& [id, previous, load, store] = key;
            coalesce(boxes);
            for (const SubresourceBox& box : boxes) {
                const Bytes bytes = box_bytes(frame_.resources[id], box);
                result_.attachments.push_back({id, range_of(frame_.resources[id], box), previous, load, store,
                                               load == LoadOp::Load ? bytes : 0,
                                               store == StoreAction::Store ? bytes : 0});
                traffic.loaded += result_.attachments.back().loaded;
                traffic.stored += result_.attachments.back().stored;
            }
        }
        if (RenderPass done = std::exchange(result_, {}); !done.attachments.empty()) {
            traffic.render_passes.push_back(std::move(done));
        }
    }

private:
    const Frame& frame_;
    const Analysis& analysis_;
    RenderPass result_;
    std::map<std::tuple<ResourceId, bool, CellId>, std::pair<LoadOp, StoreAction>> cells_;
};

/// How many times a cell would be loaded or stored if no passes were merged.
Bytes transfers_without_merging(const Frame& frame, const DataFlow& flow, ResourceId id, CellId cell,
                                const PassSet& running) {
    Bytes transfers = 0;
    bool needed = final_state(frame.resources[id]) != State::Undefined;
    for (const CellUse& use : flow.previous[cell]) {
        needed = needed || running[use.pass];
        transfers += running[use.pass] && use.states.intersects(tile_states) ? 1 : 0;
    }
    const std::span<const CellUse> uses = flow.current[cell];
    for (const CellUse& use : std::views::reverse(uses)) {
        if (!running[use.pass]) {
            continue;
        }
        const bool must_store =
            frame.passes[use.pass].uses[use.declared].store == StoreOp::Store || use.states == State::ResolveDst;
        if (use.states.intersects(tile_states)) {
            transfers +=
                (use.needs_contents ? 1 : 0) + (use.writes_memory() && !use.discards && (needed || must_store) ? 1 : 0);
        }
        needed = use.needs_contents;
    }
    return transfers;
}

/// The transients that are used only as attachments, all within one render pass, and that no use asks to store.
std::vector<ResourceId> find_memoryless_candidates(const Frame& frame, const Analysis& analysis, const PassSet& running,
                                                   const Traffic& traffic) {
    IdVector<PassId, const RenderPass*> render_pass_of(frame.passes.size());
    for (const RenderPass& render_pass : traffic.render_passes) {
        for (const PassId pass : render_pass.passes) {
            render_pass_of[pass] = &render_pass;
        }
    }
    IdVector<ResourceId, const RenderPass*> last_render_pass(frame.resources.size());
    IdVector<ResourceId, bool> escapes(frame.resources.size());
    for (const PassId pass : frame.passes.ids()) {
        for (const ResolvedUse& use : analysis.uses[pass]) {
            // Culled passes count too: if one samples the resource, declaring it memoryless would be an error.
            const RenderPass* before =
                running[pass] ? std::exchange(last_render_pass[use.resource], render_pass_of[pass]) : nullptr;
            if (!attachment_states.includes(use.state) ||
                frame.passes[pass].uses[use.declared].store == StoreOp::Store ||
                (before != nullptr && before != render_pass_of[pass])) {
                escapes[use.resource] = true;
            }
        }
    }
    std::vector<ResourceId> candidates;
    for (const ResourceId id : frame.resources.ids()) {
        if (last_render_pass[id] != nullptr && !escapes[id] && takes_heap_memory(frame.resources[id])) {
            candidates.push_back(id);
        }
    }
    return candidates;
}

} // namespace

Traffic measure_traffic(const Frame& frame, const Analysis& analysis, const Plan& plan, const PassSet& running) {
    Traffic traffic;
    TileTrafficCounter counter(frame, analysis);
    for (const std::vector<Command>& commands : plan.queues) {
        for (const Command& command : commands) {
            if (const auto* run = command.as<RunPass>()) {
                if (!run->merge) {
                    counter.finish(traffic);
                }
                counter.run(run->pass);
            } else if (const auto* discard = command.as<Discard>()) {
                counter.discard(*discard);
            }
        }
        counter.finish(traffic);
    }
    for (const ResourceId id : frame.resources.ids()) {
        for (const CellId cell : analysis.flow.partition.cells(id)) {
            traffic.without_merging += transfers_without_merging(frame, analysis.flow, id, cell, running) *
                                       box_bytes(frame.resources[id], analysis.flow.partition.box(id, cell));
        }
    }
    traffic.could_be_memoryless = find_memoryless_candidates(frame, analysis, running, traffic);
    return traffic;
}

} // namespace fgsim
