#pragma once

#include <compare>

#include "vulkan/vulkan_device.hpp"

namespace fgsim::vulkan {

enum class AttachmentRole : std::uint8_t { None, Color, ColorRead, Depth, DepthRead, Input };

/// Describes a render pass with one subpass and at most one attachment. The render pass changes no layout, so it
/// implies no barrier.
struct RenderPassKey {
    AttachmentRole role = AttachmentRole::None;
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    VkAttachmentLoadOp load = VK_ATTACHMENT_LOAD_OP_LOAD;
    VkImageLayout layout = VK_IMAGE_LAYOUT_GENERAL;
    /// Whether it is stored even if it is only read.
    bool stores = false;
    auto operator<=>(const RenderPassKey&) const = default;
};

/// A variant of shaders/access.glsl, and the type of its one descriptor.
struct ShaderVariant {
    std::string_view variant = "plain";
    std::optional<VkDescriptorType> descriptor;
    /// Whether the variant is that of the vertex shader, and not the fragment shader.
    bool in_vertex_shader = false;
    auto operator<=>(const ShaderVariant&) const = default;
};

struct ProxyPipeline {
    VkPipeline handle = VK_NULL_HANDLE;
    VkPipelineLayout layout = VK_NULL_HANDLE;
    VkDescriptorSetLayout set_layout = VK_NULL_HANDLE;
};

/// Creates the render passes and pipelines that proxy accesses need on first use, and caches them.
class ProxyPipelines {
public:
    explicit ProxyPipelines(VkDevice device) : device_(device), objects_(device) {}

    VkRenderPass render_pass(const RenderPassKey& key);
    const ProxyPipeline& compute(const ShaderVariant& shader);
    const ProxyPipeline& graphics(const ShaderVariant& shader, const RenderPassKey& key, bool reads_vertices);

private:
    ProxyPipeline layouts(const ShaderVariant& shader);
    VkPipelineShaderStageCreateInfo stage(VkShaderStageFlagBits kind, const std::string& name);

    VkDevice device_;
    ObjectOwner objects_;
    std::map<RenderPassKey, VkRenderPass> render_passes_;
    std::map<ShaderVariant, ProxyPipeline> computes_;
    std::map<std::tuple<ShaderVariant, RenderPassKey, bool>, ProxyPipeline> graphics_;
};

} // namespace fgsim::vulkan
