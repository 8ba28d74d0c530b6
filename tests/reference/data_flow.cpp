#include "reference/data_flow.hpp"

#include "model/resources.hpp"
#include "model/states.hpp"

namespace fgsim::reference {
namespace {

std::map<AccessKey, PassAccess> accesses_of(const Frame& frame, const Pass& pass, const Cuts& cuts) {
    std::map<AccessKey, PassAccess> accesses;
    for (const Use& use : pass.uses) {
        const State state = use.state.value_or(default_state(pass.type, use.access, frame.resources[use.resource]));
        Subresources range = use.range;
        if (!range.mips && attachment_states.includes(state)) {
            range.mips = IndexRange{0, 0};
        }
        for (const Subresource& subresource : subresources(frame, use.resource, range, cuts)) {
            PassAccess& access = accesses[{subresource, use.previous}];
            access.states |= state;
            access.reads |= use.access != Access::Write || use.load == LoadOp::Load;
            access.writes |= use.access != Access::Read;
            access.discards |= use.store == StoreOp::DontCare;
            access.stores |= use.store.has_value();
            access.overlap &= use.overlap;
            access.uses.emplace_back(use).state = state;
        }
    }
    return accesses;
}

void follow_writes(FrameDataFlow& flow, PassId pass) {
    for (auto& [key, access] : flow.accesses[pass]) {
        if (key.previous) {
            continue;
        }
        access.source = flow.last_writer(key.subresource);
        if (access.writes) {
            flow.last_writers[key.subresource] = pass;
            flow.discarded.erase(key.subresource);
        }
        if (access.discards) {
            flow.discarded.insert(key.subresource);
        }
    }
}

void mark_live(FrameDataFlow& flow, PassId pass) {
    if (!pass.valid() || !flow.live.insert(pass).second) {
        return;
    }
    for (const auto& [key, access] : flow.accesses[pass]) {
        if (access.reads) {
            mark_live(flow, key.previous ? flow.last_writer(key.subresource) : access.source);
        }
    }
}

Cuts cuts_of(const Frame& frame, const Plan& plan) {
    Cuts cuts{0};
    const auto cut = [&](const Subresources& range) { cuts.insert({range.offset, range.offset + range.bytes}); };
    for (const Pass& pass : frame.passes) {
        for (const Use& use : pass.uses) {
            cut(use.range);
        }
    }
    for (const std::vector<Command>& commands : plan.queues) {
        for (const Command& command : commands) {
            if (const auto* barrier = command.as<Barrier>()) {
                cut(barrier->range);
            } else if (const auto* discard = command.as<Discard>()) {
                cut(discard->range);
            } else if (const auto* call = command.as<PipelineBarrier>()) {
                for (const MaskedBarrier& each : call->barriers) {
                    cut(each.range);
                }
            }
        }
    }
    return cuts;
}

} // namespace

std::vector<Subresource> subresources(const Frame& frame, ResourceId resource, const Subresources& range,
                                      const Cuts& cuts) {
    const SubresourceBox box = box_of(frame.resources[resource], range).value();
    std::vector<Subresource> all;
    if (!frame.resources[resource].format) {
        for (auto cut = cuts.lower_bound(box.bytes.first); cut != cuts.upper_bound(box.bytes.last); ++cut) {
            all.push_back({.resource = resource, .byte = *cut});
        }
        return all;
    }
    for (std::uint32_t mip = box.mips.first; mip <= box.mips.last; ++mip) {
        for (std::uint32_t layer = box.layers.first; layer <= box.layers.last; ++layer) {
            for (std::uint32_t plane = box.planes.first; plane <= box.planes.last; ++plane) {
                all.push_back({resource, mip, layer, plane});
            }
        }
    }
    return all;
}

FrameDataFlow data_flow_of(const Frame& frame, const Plan& plan) {
    FrameDataFlow flow;
    flow.cuts = cuts_of(frame, plan);
    flow.accesses.resize(frame.passes.size());
    for (const PassId pass : frame.passes.ids()) {
        if (frame.passes[pass].enabled) {
            flow.accesses[pass] = accesses_of(frame, frame.passes[pass], flow.cuts);
            follow_writes(flow, pass);
        }
    }
    for (const PassId pass : frame.passes.ids()) {
        if (frame.passes[pass].enabled && (frame.passes[pass].side_effect || frame.passes[pass].pinned)) {
            mark_live(flow, pass);
        }
    }
    for (const auto& [subresource, pass] : flow.last_writers) {
        if (is_external(frame.resources[subresource.resource])) {
            mark_live(flow, pass);
        }
    }
    return flow;
}

} // namespace fgsim::reference
