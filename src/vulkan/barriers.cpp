#include "vulkan/barriers.hpp"

namespace fgsim::vulkan {

DependencyInfo& DependencyInfo::add_global(const BarrierScope& source, const BarrierScope& destination) {
    globals_.push_back({VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, nullptr, source.stages.bits, source.accesses.bits,
                        destination.stages.bits, destination.accesses.bits});
    return *this;
}

DependencyInfo& DependencyInfo::add(const ProxyResource& proxy, const SubresourceBox& box, const BarrierScope& source,
                                    const BarrierScope& destination, FamilyPair families) {
    if (proxy.planes.empty()) {
        const VkDescriptorBufferInfo range = proxy.buffer_range(box);
        buffers_.push_back({VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2, nullptr, source.stages.bits,
                            source.accesses.bits, destination.stages.bits, destination.accesses.bits, families.first,
                            families.second, proxy.buffer, range.offset, range.range});
        return *this;
    }
    for (std::uint32_t plane = box.planes.first; plane <= box.planes.last; ++plane) {
        images_.push_back({VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2, nullptr, source.stages.bits, source.accesses.bits,
                           destination.stages.bits, destination.accesses.bits,
                           static_cast<VkImageLayout>(source.layout), static_cast<VkImageLayout>(destination.layout),
                           families.first, families.second, proxy.planes[plane], proxy.range(box)});
    }
    return *this;
}

VkDependencyInfo DependencyInfo::info() const {
    return {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
            .memoryBarrierCount = static_cast<std::uint32_t>(globals_.size()),
            .pMemoryBarriers = globals_.data(),
            .bufferMemoryBarrierCount = static_cast<std::uint32_t>(buffers_.size()),
            .pBufferMemoryBarriers = buffers_.data(),
            .imageMemoryBarrierCount = static_cast<std::uint32_t>(images_.size()),
            .pImageMemoryBarriers = images_.data()};
}

void DependencyInfo::record(VkCommandBuffer commands) const {
    const VkDependencyInfo dependency = info();
    vkCmdPipelineBarrier2(commands, &dependency);
}

VkEvent DependencyInfo::record_set(ObjectOwner& objects, VkCommandBuffer commands) const {
    VkEvent event =
        objects.make(vkCreateEvent, vkDestroyEvent, VkEventCreateInfo{.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    const VkDependencyInfo dependency = info();
    vkCmdSetEvent2(commands, event, &dependency);
    return event;
}

void DependencyInfo::record_wait(VkCommandBuffer commands, VkEvent event) const {
    const VkDependencyInfo dependency = info();
    vkCmdWaitEvents2(commands, 1, &event, &dependency);
}

} // namespace fgsim::vulkan
