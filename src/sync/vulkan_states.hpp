#pragma once

#include <span>
#include <string_view>

#include <fgsim/device.hpp>
#include <fgsim/frame.hpp>

// Maps fgsim's states to the stages, accesses and layouts of Vulkan's synchronization2, for `plan --as vulkan` and for
// `replay`. The numeric values are copied from Vulkan, so that this builds without the Vulkan headers.
namespace fgsim::vulkan {

/// A Vulkan flag bit or enumerator.
struct NamedValue {
    std::string_view name;
    std::uint64_t value = 0;
};

/// The names omit the prefix (VK_PIPELINE_STAGE_2_, VK_ACCESS_2_ or VK_IMAGE_LAYOUT_) and _BIT.
std::span<const NamedValue> stage_names();
std::span<const NamedValue> access_names();
std::span<const NamedValue> layout_names();

/// The source or the destination of a barrier: its stage mask, access mask and image layout.
struct BarrierScope {
    std::uint64_t stages = 0;
    std::uint64_t accesses = 0;
    std::uint32_t layout = 0;
};

/// The properties of a resource that change how its states map to Vulkan.
struct ResourceTraits {
    bool depth = false;
    bool resolved_by_raster_pass = false;
    bool resolved_by_copy_pass = false;
};

IdVector<ResourceId, ResourceTraits> traits_of(const Frame& frame);

/// The scope that covers all of `states`. It includes only the shader stages that a queue of this kind supports.
BarrierScope scope_of(StateSet states, const ResourceTraits& traits, QueueKind queue);
/// Like `scope_of`, for the source of a barrier. It keeps only the write accesses, since only writes need to be made
/// available.
BarrierScope source_scope_of(StateSet states, const ResourceTraits& traits, QueueKind queue);

} // namespace fgsim::vulkan
