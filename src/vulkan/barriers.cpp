#include "vulkan/barriers.hpp"

namespace fgsim::vulkan {

Dependency::Dependency(const StandIn& stand_in, const SubresourceBox& box, const BarrierScope& source,
                       const BarrierScope& destination, std::pair<std::uint32_t, std::uint32_t> families) {
    if (stand_in.planes.empty()) {
        buffers_.push_back({VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2, nullptr, source.stages, source.accesses,
                            destination.stages, destination.accesses, families.first, families.second, stand_in.buffer,
                            0, VK_WHOLE_SIZE});
        return;
    }
    for (std::uint32_t plane = box.planes.first; plane <= box.planes.last; ++plane) {
        images_.push_back({VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2, nullptr, source.stages, source.accesses,
                           destination.stages, destination.accesses, static_cast<VkImageLayout>(source.layout),
                           static_cast<VkImageLayout>(destination.layout), families.first, families.second,
                           stand_in.planes[plane], stand_in.range(box)});
    }
}

VkDependencyInfo Dependency::info() const {
    return {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
            .bufferMemoryBarrierCount = static_cast<std::uint32_t>(buffers_.size()),
            .pBufferMemoryBarriers = buffers_.data(),
            .imageMemoryBarrierCount = static_cast<std::uint32_t>(images_.size()),
            .pImageMemoryBarriers = images_.data()};
}

void Dependency::record(VkCommandBuffer commands) const {
    const VkDependencyInfo dependency = info();
    vkCmdPipelineBarrier2(commands, &dependency);
}

BarrierScope scope_on_device(const Stage& stage, ResourceId id, StateSet states, QueueKind queue, bool as_source) {
    StateSet plain;
    for (const State state : states) {
        switch (state) {
        case State::Present:
            stage.skip("presentation: there is no swap chain");
            plain |= State::Common;
            break;
        case State::ShadingRate: plain |= State::SrvGraphics; break;
        case State::AccelRead: plain |= State::Uniform; break;
        case State::AccelWrite: plain |= State::Storage; break;
        default: plain |= state;
        }
    }
    // Vulkan has no barrier into UNDEFINED.
    plain = plain == State::Undefined && !as_source ? State::Common : plain;
    return (as_source ? source_scope_of : scope_of)(plain, stage.traits[id], queue);
}

} // namespace fgsim::vulkan
