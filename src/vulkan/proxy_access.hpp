#pragma once

#include "vulkan/proxy_resources.hpp"

namespace fgsim::vulkan {

/// One access by a pass to a range of one plane of a proxy resource. The whole range is in one layout.
struct ProxyAccess {
    ResourceId resource;
    ProxyResource* proxy = nullptr;
    bool previous = false;
    /// In the proxy's own terms.
    SubresourceBox box;
    State state = State::Undefined;
    bool reads = false;
    bool writes = false;
    bool clears = false;
    /// The use has an explicit `store`.
    bool stores = false;
    /// The use allows overlap, and so did the one before it.
    bool overlaps = false;
    /// The tracked layout, if it suits `state`. Otherwise it is the layout of `state`, and the layer will report the
    /// mismatch.
    ImageLayout layout{};
    /// For a shader's access in a raster pass: whether the vertex shader makes it, and not the fragment shader.
    bool in_vertex_shader = false;
};

/// Lists a pass's accesses, in which no subresource appears twice in the same state and stage, and marks those
/// subresources as used.
std::vector<ProxyAccess> accesses_of(const ReplayContext& context, ProxyResources& proxies, PassId pass,
                                     std::uint32_t frame);

/// Records a draw, dispatch, copy or resolve that performs the access.
void record_access(const ReplayContext& context, ProxyResources& proxies, VkCommandBuffer commands, PassType type,
                   const ProxyAccess& access);

} // namespace fgsim::vulkan
