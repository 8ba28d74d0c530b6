#pragma once

#include "vulkan/proxy_resources.hpp"

namespace fgsim::vulkan {

/// Holds the synchronization2 structures for one barrier on one proxy resource.
class PipelineBarrier {
public:
    PipelineBarrier(const ProxyResource& proxy, const SubresourceBox& box, const BarrierScope& source,
                    const BarrierScope& destination,
                    std::pair<std::uint32_t, std::uint32_t> families = {VK_QUEUE_FAMILY_IGNORED,
                                                                        VK_QUEUE_FAMILY_IGNORED});

    /// The result points into this object.
    VkDependencyInfo info() const;
    void record(VkCommandBuffer commands) const;

private:
    std::vector<VkBufferMemoryBarrier2> buffers_;
    std::vector<VkImageMemoryBarrier2> images_;
};

/// The stages, accesses and layout for `states`, from sync/vulkan_states.hpp. A state that needs an extension or a swap
/// chain is replaced by a similar core state.
BarrierScope scope_on_device(const ReplayContext& context, ResourceId id, StateSet states, QueueKind queue,
                             bool as_source = false);

} // namespace fgsim::vulkan
