#include "vulkan/pipelines.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace fgsim {

std::span<const std::pair<std::string_view, std::string_view>> replay_shaders();

namespace vulkan {
namespace {

std::uint32_t color_attachment_count(const RenderPassKey& key) {
    return key.role == AttachmentRole::Color || key.role == AttachmentRole::ColorRead ? 1 : 0;
}

} // namespace

VkRenderPass ProxyPipelines::render_pass(const RenderPassKey& key) {
    VkRenderPass& known = render_passes_[key];
    if (known != VK_NULL_HANDLE) {
        return known;
    }
    const bool writes = key.stores || key.role == AttachmentRole::Color || key.role == AttachmentRole::Depth;
    const VkAttachmentDescription attachment{.format = key.format,
                                             .samples = key.samples,
                                             .loadOp = key.load,
                                             .storeOp =
                                                 writes ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_NONE,
                                             .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                             .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                             .initialLayout = key.layout,
                                             .finalLayout = key.layout};
    const VkAttachmentReference reference{0, key.layout};
    const VkSubpassDescription subpass{
        .inputAttachmentCount = key.role == AttachmentRole::Input ? 1U : 0U,
        .pInputAttachments = &reference,
        .colorAttachmentCount = color_attachment_count(key),
        .pColorAttachments = &reference,
        .pDepthStencilAttachment =
            key.role == AttachmentRole::Depth || key.role == AttachmentRole::DepthRead ? &reference : nullptr};
    return known = objects_.make(vkCreateRenderPass, vkDestroyRenderPass,
                                 VkRenderPassCreateInfo{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                                        .attachmentCount = key.role == AttachmentRole::None ? 0U : 1U,
                                                        .pAttachments = &attachment,
                                                        .subpassCount = 1,
                                                        .pSubpasses = &subpass});
}

ProxyPipeline ProxyPipelines::layouts(const ShaderVariant& shader) {
    const bool is_input = shader.descriptor == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
    const VkDescriptorSetLayoutBinding binding{
        0, shader.descriptor.value_or(VK_DESCRIPTOR_TYPE_SAMPLER), 1,
        VkShaderStageFlags{VK_SHADER_STAGE_FRAGMENT_BIT} |
            (is_input ? 0U : VkShaderStageFlags{VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_VERTEX_BIT})};
    ProxyPipeline pipeline;
    pipeline.set_layout =
        objects_.make(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                      VkDescriptorSetLayoutCreateInfo{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                      .bindingCount = shader.descriptor ? 1U : 0U,
                                                      .pBindings = &binding});
    pipeline.layout = objects_.make(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                    VkPipelineLayoutCreateInfo{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                                               .setLayoutCount = 1,
                                                               .pSetLayouts = &pipeline.set_layout});
    return pipeline;
}

VkPipelineShaderStageCreateInfo ProxyPipelines::stage(VkShaderStageFlagBits kind, const std::string& name) {
    const std::string_view bytes =
        std::ranges::find(replay_shaders(), name, [](const auto& file) { return file.first; })->second;
    std::vector<std::uint32_t> words(bytes.size() / 4);
    std::memcpy(words.data(), bytes.data(), bytes.size());
    VkShaderModule module = objects_.make(vkCreateShaderModule, vkDestroyShaderModule,
                                          VkShaderModuleCreateInfo{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                                                   .codeSize = bytes.size(),
                                                                   .pCode = words.data()});
    return {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = kind, .module = module, .pName = "main"};
}

const ProxyPipeline& ProxyPipelines::compute(const ShaderVariant& shader) {
    ProxyPipeline& pipeline = computes_[shader];
    if (pipeline.handle == VK_NULL_HANDLE) {
        pipeline = layouts(shader);
        const VkComputePipelineCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
            .stage = stage(VK_SHADER_STAGE_COMPUTE_BIT, "comp_" + std::string(shader.variant)),
            .layout = pipeline.layout};
        check_vk(vkCreateComputePipelines(device_, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline.handle),
                 "vkCreateComputePipelines");
        objects_.adopt(vkDestroyPipeline, pipeline.handle);
    }
    return pipeline;
}

const ProxyPipeline& ProxyPipelines::graphics(const ShaderVariant& shader, const RenderPassKey& key,
                                              bool reads_vertices) {
    ProxyPipeline& pipeline = graphics_[{shader, key, reads_vertices}];
    if (pipeline.handle != VK_NULL_HANDLE) {
        return pipeline;
    }
    pipeline = layouts(shader);
    const std::string variant(shader.variant);
    const std::string vertex_variant = reads_vertices ? "attribute" : "plain";
    const std::array stages{
        stage(VK_SHADER_STAGE_VERTEX_BIT, "vert_" + (shader.in_vertex_shader ? variant : vertex_variant)),
        stage(VK_SHADER_STAGE_FRAGMENT_BIT, "frag_" + (shader.in_vertex_shader ? "plain" : variant))};
    const VkVertexInputBindingDescription binding{0, 4, VK_VERTEX_INPUT_RATE_VERTEX};
    const VkVertexInputAttributeDescription attribute{0, 0, VK_FORMAT_R8G8B8A8_UNORM, 0};
    const std::uint32_t inputs = reads_vertices ? 1 : 0;
    const VkPipelineVertexInputStateCreateInfo vertices{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, nullptr, 0, inputs, &binding, inputs, &attribute};
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    const VkViewport corner{0, 0, 4, 4, 0, 1};
    const VkRect2D scissor{{0, 0}, {1, 1}};
    const VkPipelineViewportStateCreateInfo viewport{
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, &corner, 1, &scissor};
    const VkPipelineRasterizationStateCreateInfo raster{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
    const VkPipelineMultisampleStateCreateInfo multisample{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, .rasterizationSamples = key.samples};
    const VkPipelineDepthStencilStateCreateInfo depth{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = VK_TRUE,
        .depthWriteEnable = key.role == AttachmentRole::Depth ? VK_TRUE : VK_FALSE,
        .depthCompareOp = VK_COMPARE_OP_LESS_OR_EQUAL};
    const VkPipelineColorBlendAttachmentState all_channels{.colorWriteMask = 0xf};
    const VkPipelineColorBlendStateCreateInfo blend{.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                    .attachmentCount = color_attachment_count(key),
                                                    .pAttachments = &all_channels};
    const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            .stageCount = stages.size(),
                                            .pStages = stages.data(),
                                            .pVertexInputState = &vertices,
                                            .pInputAssemblyState = &assembly,
                                            .pViewportState = &viewport,
                                            .pRasterizationState = &raster,
                                            .pMultisampleState = &multisample,
                                            .pDepthStencilState = &depth,
                                            .pColorBlendState = &blend,
                                            .layout = pipeline.layout,
                                            .renderPass = render_pass(key)};
    check_vk(vkCreateGraphicsPipelines(device_, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline.handle),
             "vkCreateGraphicsPipelines");
    objects_.adopt(vkDestroyPipeline, pipeline.handle);
    return pipeline;
}

} // namespace vulkan
} // namespace fgsim
