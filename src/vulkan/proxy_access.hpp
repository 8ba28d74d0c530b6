#pragma once

#include "vulkan/proxy_resources.hpp"

namespace fgsim::vulkan {

/// One access by a pass to a range of one plane of a proxy resource. The whole range is in one layout.
struct ProxyAccess {
    ResourceId resource;
    ProxyResource* proxy = nullptr;
    bool previous = false;
    SubresourceBox box;
    State state = State::Undefined;
    bool reads = false;
    bool writes = false;
    bool clears = false;
    /// The tracked state, if that includes `state`. Otherwise it is `state` alone, and the layer will report the
    /// mismatch.
    StateSet current_state;
};

/// Lists a pass's accesses, in which no subresource appears twice in the same state, and marks those subresources as
/// used.
std::vector<ProxyAccess> accesses_of(const ReplayContext& context, ProxyResources& proxies, PassId pass,
                                     std::uint32_t frame);

/// Records a draw, dispatch, copy or resolve that performs the access.
void record_access(const ReplayContext& context, ProxyResources& proxies, VkCommandBuffer commands, PassType type,
                   const ProxyAccess& access);

} // namespace fgsim::vulkan
