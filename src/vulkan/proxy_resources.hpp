#pragma once

#include "sync/vulkan_states.hpp"
#include "vulkan/vulkan_device.hpp"

namespace fgsim::vulkan {

/// All that one replay works on.
struct Stage {
    Gpu& gpu;
    Objects& objects;
    const Frame& frame;
    const Analysis& analysis;
    const Plan& plan;
    const Device& device;
    std::uint32_t frames;
    IdVector<ResourceId, ResourceTraits> traits;
    Replayed& result;

    void skip(std::string what) const { result.not_exercised.insert(std::move(what)); }
};

struct Tracked {
    /// What the plan's last barrier said.
    StateSet state = State::Undefined;
    bool used_since_barrier = true;
    /// The layer still sees the write from before that barrier as the last.
    bool write_shows = false;
};

/// A real buffer, or a small image with a texture's mips, layers and samples. Stencil gets a depth image of its own, so
/// that the two aspects need no extension to be used apart.
struct StandIn {
    VkBuffer buffer = VK_NULL_HANDLE;
    std::vector<VkImage> planes;
    VkImageCreateInfo shape{};
    VkDeviceSize buffer_bytes = 0;
    /// For each plane, mip and layer.
    std::vector<Tracked> tracked;

    VkImageAspectFlags aspect() const {
        return shape.format == VK_FORMAT_D32_SFLOAT ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
    }
    VkImageSubresourceRange range(const SubresourceBox& box) const {
        return {aspect(), box.mips.first, box.mips.last - box.mips.first + 1, box.layers.first,
                box.layers.last - box.layers.first + 1};
    }
    VkExtent3D extent(std::uint32_t mip) const {
        return {std::max(1U, shape.extent.width >> mip), std::max(1U, shape.extent.height >> mip), 1};
    }
    Tracked& at(std::uint32_t plane, std::uint32_t mip, std::uint32_t layer) {
        return tracked[(std::size_t{plane} * shape.mipLevels + mip) * shape.arrayLayers + layer];
    }
};

template <class Visit>
void for_each_subresource(const SubresourceBox& box, Visit visit) {
    for (std::uint32_t plane = box.planes.first; plane <= box.planes.last; ++plane) {
        for (std::uint32_t mip = box.mips.first; mip <= box.mips.last; ++mip) {
            for (std::uint32_t layer = box.layers.first; layer <= box.layers.last; ++layer) {
                visit(plane, mip, layer);
            }
        }
    }
}

/// The stand-ins of all resources, in memory that overlaps where the plan's does.
class StandIns {
public:
    explicit StandIns(const Stage& stage);

    /// History has two copies. What its owner synchronises between frames has one for each frame, as a swap chain
    /// would.
    std::span<StandIn> copies(ResourceId id) { return copies_[id]; }
    StandIn& in_frame(ResourceId id, std::uint32_t frame, bool previous) {
        return copies_[id][(frame + (previous ? 1 : 0)) % copies_[id].size()];
    }
    /// In memory of its own, for the other end of a copy or a resolve.
    StandIn scratch_like(const StandIn& model, VkSampleCountFlagBits samples);

private:
    StandIn outline(ResourceId id) const;
    VkMemoryRequirements needs_of(const StandIn& outline) const;
    void grow(StandIn& outline, VkDeviceSize bytes) const;
    void create(StandIn& stand_in, const std::string& name,
                const std::function<std::pair<VkDeviceMemory, VkDeviceSize>(std::size_t)>& memory_of_plane);
    void create_alone(StandIn& stand_in, const std::string& name);
    void create_heap(const std::vector<ResourceId>& tenants);

    const Stage& stage_;
    std::vector<std::uint32_t> families_;
    IdVector<ResourceId, std::vector<StandIn>> copies_;
};

} // namespace fgsim::vulkan
