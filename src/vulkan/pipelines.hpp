#pragma once

#include <compare>

#include "vulkan/vulkan_device.hpp"

namespace fgsim::vulkan {

/// A render pass with one subpass, and one attachment or none. It changes no layout, and so implies no barrier.
struct Target {
    enum class Role : std::uint8_t { None, Color, Depth, DepthRead, Input };
    Role role = Role::None;
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    VkAttachmentLoadOp load = VK_ATTACHMENT_LOAD_OP_LOAD;
    VkImageLayout layout = VK_IMAGE_LAYOUT_GENERAL;
    auto operator<=>(const Target&) const = default;
};

/// A variant of shaders/touch.glsl, and the type of its one descriptor.
struct Shader {
    std::string_view variant = "plain";
    std::optional<VkDescriptorType> descriptor;
    auto operator<=>(const Shader&) const = default;
};

struct Pipeline {
    VkPipeline handle = VK_NULL_HANDLE;
    VkPipelineLayout layout = VK_NULL_HANDLE;
    VkDescriptorSetLayout set_layout = VK_NULL_HANDLE;
};

/// Makes each on first use.
class Pipelines {
public:
    explicit Pipelines(VkDevice device) : device_(device), objects_(device) {}

    VkRenderPass render_pass(const Target& target);
    const Pipeline& compute(const Shader& shader);
    const Pipeline& graphics(const Shader& shader, const Target& target, bool reads_vertices);

private:
    Pipeline layouts(const Shader& shader);
    VkPipelineShaderStageCreateInfo stage(VkShaderStageFlagBits kind, const std::string& name);

    VkDevice device_;
    Objects objects_;
    std::map<Target, VkRenderPass> render_passes_;
    std::map<Shader, Pipeline> computes_;
    std::map<std::tuple<Shader, Target, bool>, Pipeline> graphics_;
};

} // namespace fgsim::vulkan
