#pragma once

#include "vulkan/proxy_resources.hpp"

namespace fgsim::vulkan {

/// The source and destination queue families of a barrier.
using FamilyPair = std::pair<std::uint32_t, std::uint32_t>;
inline constexpr FamilyPair no_transfer{VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED};

/// Holds the synchronization2 structures for the barriers of one call.
class DependencyInfo {
public:
    DependencyInfo& add_global(const BarrierScope& source, const BarrierScope& destination);
    /// `box` is in the proxy's own terms.
    DependencyInfo& add(const ProxyResource& proxy, const SubresourceBox& box, const BarrierScope& source,
                        const BarrierScope& destination, FamilyPair families = no_transfer);

    bool empty() const { return globals_.empty() && buffers_.empty() && images_.empty(); }
    void record(VkCommandBuffer commands) const;
    /// Creates an event, and records the command that sets it.
    VkEvent record_set(ObjectOwner& objects, VkCommandBuffer commands) const;
    void record_wait(VkCommandBuffer commands, VkEvent event) const;

private:
    /// The result points into this object.
    VkDependencyInfo info() const;

    std::vector<VkMemoryBarrier2> globals_;
    std::vector<VkBufferMemoryBarrier2> buffers_;
    std::vector<VkImageMemoryBarrier2> images_;
};

} // namespace fgsim::vulkan
