#pragma once

#include "vulkan/proxy_resources.hpp"

namespace fgsim::vulkan {

/// One way in which a pass uses one plane of a stand-in, all of it in one layout.
struct Touch {
    ResourceId resource;
    StandIn* stand_in = nullptr;
    bool previous = false;
    SubresourceBox box;
    State state = State::Undefined;
    bool reads = false;
    bool writes = false;
    bool clears = false;
    /// What it is in, if that has `state`. If not, `state` alone, and the layer will object.
    StateSet found;
};

/// What a pass does, with nothing touched twice in one state.
std::vector<Touch> touches_of(const Stage& stage, StandIns& stand_ins, PassId pass, std::uint32_t frame);

/// Records a draw, a dispatch or a copy that does it.
void record_touch(const Stage& stage, StandIns& stand_ins, VkCommandBuffer commands, PassType type, const Touch& touch);

} // namespace fgsim::vulkan
