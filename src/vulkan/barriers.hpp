#pragma once

#include "vulkan/proxy_resources.hpp"

namespace fgsim::vulkan {

/// A barrier as synchronization2 takes it.
class Dependency {
public:
    Dependency(const StandIn& stand_in, const SubresourceBox& box, const BarrierScope& source,
               const BarrierScope& destination,
               std::pair<std::uint32_t, std::uint32_t> families = {VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED});

    /// It points into this object.
    VkDependencyInfo info() const;
    void record(VkCommandBuffer commands) const;

private:
    std::vector<VkBufferMemoryBarrier2> buffers_;
    std::vector<VkImageMemoryBarrier2> images_;
};

/// The table's scope, with plain stand-ins for the states that need an extension or a swap chain.
BarrierScope scope_on_device(const Stage& stage, ResourceId id, StateSet states, QueueKind queue,
                             bool as_source = false);

} // namespace fgsim::vulkan
