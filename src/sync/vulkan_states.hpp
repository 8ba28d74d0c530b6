#pragma once

#include <span>
#include <string_view>

#include <fgsim/device.hpp>
#include <fgsim/frame.hpp>
#include <fgsim/plan.hpp>

#include "sync/vulkan_masks.hpp"

// Maps fgsim's states to the stages, accesses and layouts of Vulkan's synchronization2, for `plan --as vulkan` and for
// `replay`. The numeric values are copied from Vulkan, so that this builds without the Vulkan headers.
namespace fgsim::vulkan {

/// The source or the destination of a barrier: its stage mask, access mask and image layout.
struct BarrierScope {
    StageMask stages;
    AccessMask accesses;
    ImageLayout layout{};
};

/// The properties of a resource that change how its states map to Vulkan.
struct ResourceTraits {
    bool depth = false;
    bool resolved_by_raster_pass = false;
    bool resolved_by_copy_pass = false;
    bool used_by_host = false;
    /// Accesses that the resource's uses make in a state, beyond those that the state always has: in ray-tracing
    /// shaders and builds, and explicit stores of read-only attachments.
    std::vector<std::pair<State, BarrierScope>> extra_scopes;
};

IdVector<ResourceId, ResourceTraits> traits_of(const Frame& frame);

/// The scope that covers all of `states`. It includes only the shader stages that a queue of this kind supports.
BarrierScope scope_of(StateSet states, const ResourceTraits& traits, QueueKind queue);
/// Like `scope_of`, for the source of a barrier. It keeps only the write accesses, since only writes need to be made
/// available.
BarrierScope source_scope_of(StateSet states, const ResourceTraits& traits, QueueKind queue);

/// The destination of a state barrier. An acquire counts as a write, so it includes the host if that uses the resource.
BarrierScope destination_scope_of(const Barrier& barrier, const ResourceTraits& traits, QueueKind queue);

} // namespace fgsim::vulkan
