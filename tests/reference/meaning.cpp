#include "reference/meaning.hpp"

#include "model/resources.hpp"
#include "model/states.hpp"

namespace fgsim::reference {
namespace {

std::map<Target, Touch> touches_of(const Frame& frame, const Pass& pass) {
    std::map<Target, Touch> touches;
    for (const Use& use : pass.uses) {
        const State state = use.state.value_or(default_state(pass.type, use.access, frame.resources[use.resource]));
        Subresources range = use.range;
        if (!range.mips && attachment_states.includes(state)) {
            range.mips = IndexRange{0, 0};
        }
        for (const Subresource& subresource : subresources(frame, use.resource, range)) {
            Touch& touch = touches[{subresource, use.previous}];
            touch.states |= state;
            touch.reads |= use.access != Access::Write || use.load == LoadOp::Load;
            touch.writes |= use.access != Access::Read;
            touch.discards |= use.store == StoreOp::DontCare;
        }
    }
    return touches;
}

void follow_writes(Meaning& meaning, PassId pass) {
    for (auto& [target, touch] : meaning.touches[pass]) {
        if (target.previous) {
            continue;
        }
        touch.source = meaning.last_writer(target.subresource);
        if (touch.writes) {
            meaning.last_writers[target.subresource] = pass;
            meaning.given_up.erase(target.subresource);
        }
        if (touch.discards) {
            meaning.given_up.insert(target.subresource);
        }
    }
}

void keep(Meaning& meaning, PassId pass) {
    if (!pass.valid() || !meaning.live.insert(pass).second) {
        return;
    }
    for (const auto& [target, touch] : meaning.touches[pass]) {
        if (touch.reads) {
            keep(meaning, target.previous ? meaning.last_writer(target.subresource) : touch.source);
        }
    }
}

} // namespace

std::vector<Subresource> subresources(const Frame& frame, ResourceId resource, const Subresources& range) {
    const SubresourceBox box = box_of(frame.resources[resource], range).value();
    std::vector<Subresource> all;
    for (std::uint32_t mip = box.mips.first; mip <= box.mips.last; ++mip) {
        for (std::uint32_t layer = box.layers.first; layer <= box.layers.last; ++layer) {
            for (std::uint32_t plane = box.planes.first; plane <= box.planes.last; ++plane) {
                all.push_back({resource, mip, layer, plane});
            }
        }
    }
    return all;
}

Meaning meaning_of(const Frame& frame) {
    Meaning meaning;
    meaning.touches.resize(frame.passes.size());
    for (const PassId pass : frame.passes.ids()) {
        if (frame.passes[pass].enabled) {
            meaning.touches[pass] = touches_of(frame, frame.passes[pass]);
            follow_writes(meaning, pass);
        }
    }
    for (const PassId pass : frame.passes.ids()) {
        if (frame.passes[pass].enabled && frame.passes[pass].side_effect) {
            keep(meaning, pass);
        }
    }
    for (const auto& [subresource, pass] : meaning.last_writers) {
        if (is_external(frame.resources[subresource.resource])) {
            keep(meaning, pass);
        }
    }
    return meaning;
}

} // namespace fgsim::reference
