#include "vulkan/barriers.hpp"

namespace fgsim::vulkan {

PipelineBarrier::PipelineBarrier(const ProxyResource& proxy, const SubresourceBox& box, const BarrierScope& source,
                                 const BarrierScope& destination, std::pair<std::uint32_t, std::uint32_t> families) {
    if (proxy.planes.empty()) {
        buffers_.push_back({VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2, nullptr, source.stages.bits,
                            source.accesses.bits, destination.stages.bits, destination.accesses.bits, families.first,
                            families.second, proxy.buffer, 0, VK_WHOLE_SIZE});
        return;
    }
    for (std::uint32_t plane = box.planes.first; plane <= box.planes.last; ++plane) {
        images_.push_back({VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2, nullptr, source.stages.bits, source.accesses.bits,
                           destination.stages.bits, destination.accesses.bits,
                           static_cast<VkImageLayout>(source.layout), static_cast<VkImageLayout>(destination.layout),
                           families.first, families.second, proxy.planes[plane], proxy.range(box)});
    }
}

VkDependencyInfo PipelineBarrier::info() const {
    return {.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
            .bufferMemoryBarrierCount = static_cast<std::uint32_t>(buffers_.size()),
            .pBufferMemoryBarriers = buffers_.data(),
            .imageMemoryBarrierCount = static_cast<std::uint32_t>(images_.size()),
            .pImageMemoryBarriers = images_.data()};
}

void PipelineBarrier::record(VkCommandBuffer commands) const {
    const VkDependencyInfo dependency = info();
    vkCmdPipelineBarrier2(commands, &dependency);
}

BarrierScope scope_on_device(const ReplayContext& context, ResourceId id, StateSet states, QueueKind queue,
                             bool as_source) {
    StateSet plain;
    for (const State state : states) {
        switch (state) {
        case State::Present:
            context.note_not_exercised("presentation: there is no swap chain");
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
    return (as_source ? source_scope_of : scope_of)(plain, context.traits[id], queue);
}

} // namespace fgsim::vulkan
