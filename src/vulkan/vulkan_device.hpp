#pragma once

#include <functional>
#include <map>

#include <volk.h>

#include "vulkan/replay.hpp"

namespace fgsim::vulkan {

/// Throws `Unavailable` unless `result` is VK_SUCCESS.
void check_vk(VkResult result, std::string_view call);

/// Owns Vulkan objects, and destroys them in reverse order of creation.
class ObjectOwner {
public:
    explicit ObjectOwner(VkDevice device) : device_(device) {}
    ObjectOwner(const ObjectOwner&) = delete;
    ObjectOwner& operator=(const ObjectOwner&) = delete;
    ~ObjectOwner();

    template <class Info, class Handle>
    Handle make(VkResult(VKAPI_PTR* create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                void(VKAPI_PTR* destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) {
        Handle handle{};
        check_vk(create(device_, &info, nullptr, &handle), "creating an object");
        return adopt(destroy, handle);
    }
    template <class Handle>
    Handle adopt(void(VKAPI_PTR* destroy)(VkDevice, Handle, const VkAllocationCallbacks*), Handle handle) {
        destructors_.emplace_back([device = device_, destroy, handle] { destroy(device, handle, nullptr); });
        return handle;
    }
    /// Sets the debug name that the layer uses for the object in its messages.
    template <class Handle>
    void name(VkObjectType type, Handle handle, const std::string& text) const {
        const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                                 reinterpret_cast<std::uint64_t>(handle), text.c_str()};
        vkSetDebugUtilsObjectNameEXT(device_, &info);
    }

private:
    VkDevice device_;
    std::vector<std::function<void()>> destructors_;
};

struct HardwareQueue {
    VkQueue handle = VK_NULL_HANDLE;
    std::uint32_t family = 0;
    QueueKind kind = QueueKind::Graphics;
};

class ProxyPipelines;

/// A Vulkan instance with synchronization validation enabled, and a logical device with its queues.
class VulkanDevice {
public:
    VulkanDevice();
    VulkanDevice(const VulkanDevice&) = delete;
    VulkanDevice& operator=(const VulkanDevice&) = delete;
    ~VulkanDevice();
    void open(const std::string& adapter);

    VkDevice device() const { return device_; }
    const VkPhysicalDeviceProperties& properties() const { return properties_; }
    /// The graphics queue first, then one from each family that is only for compute or only for copies.
    const std::vector<HardwareQueue>& queues() const { return queues_; }
    ProxyPipelines& pipelines() { return *pipelines_; }
    /// Allocates memory, and fills it with zeros if it is host-visible.
    VkDeviceMemory allocate(ObjectOwner& objects, const VkMemoryRequirements& requirements) const;

    /// Receives the id and the text of each message from the layer.
    std::function<void(std::string_view, std::string_view)> listener;

private:
    void make_instance();
    void choose_adapter(const std::string& wanted);
    void make_device();

    VkInstance instance_ = VK_NULL_HANDLE;
    VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
    VkPhysicalDevice adapter_ = VK_NULL_HANDLE;
    VkPhysicalDeviceProperties properties_{};
    VkDevice device_ = VK_NULL_HANDLE;
    std::vector<HardwareQueue> queues_;
    std::unique_ptr<ProxyPipelines> pipelines_;
};

} // namespace fgsim::vulkan
