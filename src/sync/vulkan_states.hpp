#pragma once

#include <span>
#include <string_view>

#include <fgsim/device.hpp>
#include <fgsim/frame.hpp>

// What each state is in Vulkan's synchronization2, for the listing and the replay alike. The values are Vulkan's own,
// so that this builds without its headers.
namespace fgsim::vulkan {

struct NamedValue {
    std::string_view name;
    std::uint64_t value = 0;
};

/// Names lack their VK_PIPELINE_STAGE_2_, VK_ACCESS_2_ or VK_IMAGE_LAYOUT_, and their _BIT.
std::span<const NamedValue> stage_names();
std::span<const NamedValue> access_names();
std::span<const NamedValue> layout_names();

/// One side of a barrier.
struct BarrierScope {
    std::uint64_t stages = 0;
    std::uint64_t accesses = 0;
    std::uint32_t layout = 0;
};

/// What the mapping of a state depends on.
struct ResourceTraits {
    bool depth = false;
    bool resolved_by_raster_pass = false;
    bool resolved_by_copy_pass = false;
};

IdVector<ResourceId, ResourceTraits> traits_of(const Frame& frame);

/// Stages are those that a queue of this kind has.
BarrierScope scope_of(StateSet states, const ResourceTraits& traits, QueueKind queue);
/// The same for the source of a barrier, which has only writes to make available.
BarrierScope source_scope_of(StateSet states, const ResourceTraits& traits, QueueKind queue);

} // namespace fgsim::vulkan
