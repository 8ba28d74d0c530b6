#pragma once

#include <functional>
#include <map>

#include <volk.h>

#include "vulkan/replay.hpp"

namespace fgsim::vulkan {

/// Throws `Unavailable` unless it is a success.
void require(VkResult result, std::string_view call);

/// Destroys what was made through it, last first.
class Objects {
public:
    explicit Objects(VkDevice device) : device_(device) {}
    Objects(const Objects&) = delete;
    Objects& operator=(const Objects&) = delete;
    ~Objects();

    template <class Info, class Handle>
    Handle make(VkResult(VKAPI_PTR* create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                void(VKAPI_PTR* destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) {
        Handle handle{};
        require(create(device_, &info, nullptr, &handle), "making an object");
        return adopt(destroy, handle);
    }
    template <class Handle>
    Handle adopt(void(VKAPI_PTR* destroy)(VkDevice, Handle, const VkAllocationCallbacks*), Handle handle) {
        undo_.emplace_back([device = device_, destroy, handle] { destroy(device, handle, nullptr); });
        return handle;
    }
    /// The layer then uses the name in its messages.
    template <class Handle>
    void name(VkObjectType type, Handle handle, const std::string& text) const {
        const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                                 reinterpret_cast<std::uint64_t>(handle), text.c_str()};
        vkSetDebugUtilsObjectNameEXT(device_, &info);
    }

private:
    VkDevice device_;
    std::vector<std::function<void()>> undo_;
};

struct HardwareQueue {
    VkQueue handle = VK_NULL_HANDLE;
    std::uint32_t family = 0;
    QueueKind kind = QueueKind::Graphics;
};

class Pipelines;

class Gpu {
public:
    Gpu();
    Gpu(const Gpu&) = delete;
    Gpu& operator=(const Gpu&) = delete;
    ~Gpu();
    void open(const std::string& adapter);

    VkDevice device() const { return device_; }
    const VkPhysicalDeviceProperties& properties() const { return properties_; }
    /// The graphics queue first, then one from each family that is only for compute or only for copies.
    const std::vector<HardwareQueue>& queues() const { return queues_; }
    Pipelines& pipelines() { return *pipelines_; }
    /// Filled with zeros, where the host can reach it.
    VkDeviceMemory allocate(Objects& objects, const VkMemoryRequirements& needs) const;

    /// Takes the id and the text of each of the layer's messages.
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
    std::unique_ptr<Pipelines> pipelines_;
};

} // namespace fgsim::vulkan
