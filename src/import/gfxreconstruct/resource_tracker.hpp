#pragma once

#include <map>
#include <set>

#include "import/gfxreconstruct/captured_frame.hpp"

namespace fgsim::gfxr {

/// Returns the table's entry for the handle in `value`. Throws if the capture did not create that object.
template <class Table>
auto& lookup(Table& table, CallValue value) {
    const auto found = table.find(value.handle());
    if (found == table.end()) {
        value.fail(value ? "is an object that the capture does not create" : "is missing", Code::UnknownName);
    }
    return found->second;
}

/// A VkImage or a VkBuffer.
struct CapturedResource {
    /// The name is empty unless the program gave the object a debug name.
    Resource resource;
    /// The kinds of descriptor that its usage flags allow.
    std::set<DescriptorKind> descriptor_kinds;
    /// A buffer's size in VkBufferCreateInfo. `resource.bytes` is the driver's memory requirement, which may be larger.
    Bytes length = 0;
    /// The name of the Vulkan format if fgsim does not know it. `resource` then has a substitute format.
    std::string unknown_format;
    Handle memory = Handle::Null;
    bool linear = true;
    bool swapchain = false;
};

/// A VkDeviceMemory allocation.
struct CapturedMemory {
    Bytes bytes = 0;
    /// The memory was mapped, or was imported from a host pointer.
    bool host_mapped = false;
};

/// Tracks the capture's images and buffers, with their views and memory.
class ResourceTracker {
public:
    /// Applies a call that concerns one of these objects, and ignores any other.
    void apply(const Call& call);

    const CapturedResource& operator[](Handle handle) const { return resources_.at(handle); }
    const CapturedResource& operator[](CallValue handle) const { return lookup(resources_, handle); }
    CapturedMemory memory_of(const CapturedResource& object) const;
    bool destroyed(Handle handle) const { return destroyed_.contains(handle); }

    CapturedRegion whole_region(CallValue handle) const {
        return {handle.handle(), whole_box((*this)[handle].resource)};
    }
    /// `range` is a VkImageSubresourceRange or a VkImageSubresourceLayers.
    CapturedRegion image_region(CallValue image, CallValue range) const;
    CapturedRegion view(CallValue handle) const { return lookup(views_, handle); }
    Handle swapchain_image(CallValue swapchain, CallValue index) const;

private:
    void add(CallValue handle, CapturedResource object);
    void add_swapchain_images(CallValue args);
    void set_memory_requirements(CallValue handle, CallValue requirements);
    void bind_memory(CallValue info, std::string_view key);
    void set_debug_name(Handle handle, CallValue name);

    std::map<Handle, CapturedResource> resources_;
    std::map<Handle, CapturedRegion> views_;
    std::map<Handle, CapturedMemory> memories_;
    /// For each swapchain, the description that its images share, and their handles.
    std::map<Handle, std::pair<CapturedResource, std::vector<Handle>>> swapchains_;
    std::set<Handle> destroyed_;
};

} // namespace fgsim::gfxr
