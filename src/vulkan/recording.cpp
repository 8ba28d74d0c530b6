#include "vulkan/barriers.hpp"
#include "vulkan/pipelines.hpp"
#include "vulkan/proxy_access.hpp"

namespace fgsim::vulkan {
namespace {

using Role = Target::Role;

class TouchRecorder {
public:
    TouchRecorder(const Stage& stage, StandIns& stand_ins, VkCommandBuffer commands, PassType type, const Touch& touch)
        : stage_(stage), stand_ins_(stand_ins), commands_(commands), raster_(type == PassType::Raster), touch_(touch),
          own_(*touch.stand_in), multisampled_(own_.shape.samples != VK_SAMPLE_COUNT_1_BIT),
          depth_(stage.traits[touch.resource].depth),
          layout_(static_cast<VkImageLayout>(
              scope_on_device(stage, touch.resource, touch.found, QueueKind::Graphics).layout)) {}

    void record() {
        const bool is_buffer = own_.planes.empty();
        switch (touch_.state) {
        case State::ColorTarget: attach(Role::Color, {"color"}); break;
        case State::DepthWrite: attach(Role::Depth, {}); break;
        case State::DepthRead: attach(Role::DepthRead, {}); break;
        case State::InputAttachment:
            attach(Role::Input, {multisampled_ ? "subpass_ms" : "subpass", VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT});
            break;
        case State::ShadingRate: stage_.skip("shading-rate images: they were sampled instead"); [[fallthrough]];
        case State::SrvGraphics:
        case State::SrvCompute:
            shade(is_buffer ? Shader{"buffer_read", VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}
                            : Shader{multisampled_ ? "sampled_ms" : "sampled", VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE});
            break;
        case State::AccelRead: stage_.skip(ray_tracing); [[fallthrough]];
        case State::Uniform: shade({"constants", VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER}); break;
        case State::AccelWrite: stage_.skip(ray_tracing); [[fallthrough]];
        case State::Storage: store(is_buffer); break;
        case State::CopySrc:
        case State::CopyDst: is_buffer ? copy_buffer() : transfer_image(false); break;
        case State::ResolveSrc:
        case State::ResolveDst: resolve(); break;
        default: shade({});
        }
    }

private:
    static constexpr const char* ray_tracing = "ray tracing: acceleration structures were plain buffers";

    void store(bool is_buffer) {
        if (is_buffer) {
            shade({touch_.writes ? (touch_.reads ? "buffer_modify" : "buffer_write") : "buffer_read",
                   VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
        } else if (depth_ || multisampled_) {
            stage_.skip("depth and multisampled textures as storage: their barriers ran, but not those uses");
        } else {
            shade({touch_.writes ? (touch_.reads ? "image_modify" : "image_write") : "image_read",
                   VK_DESCRIPTOR_TYPE_STORAGE_IMAGE});
        }
    }

    void resolve() {
        if (depth_) {
            stage_.skip("resolves of depth: their barriers ran, but not those uses");
        } else if (raster_ && touch_.state == State::ResolveDst) {
            // The stage, the access and the layout are those of a resolve attachment.
            attach(Role::Color, {"color"});
        } else {
            transfer_image(true);
        }
    }

    VkImageView view(const SubresourceBox& box) const {
        return stage_.objects.make(vkCreateImageView, vkDestroyImageView,
                                   VkImageViewCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                                         .image = own_.planes[box.planes.first],
                                                         .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                                         .format = own_.shape.format,
                                                         .subresourceRange = own_.range(box)});
    }

    void bind(const Pipeline& pipeline, const Shader& shader, VkImageView image) const {
        const VkPipelineBindPoint point = raster_ ? VK_PIPELINE_BIND_POINT_GRAPHICS : VK_PIPELINE_BIND_POINT_COMPUTE;
        vkCmdBindPipeline(commands_, point, pipeline.handle);
        if (!shader.descriptor) {
            return;
        }
        const VkDescriptorPoolSize size{*shader.descriptor, 1};
        VkDescriptorPool pool = stage_.objects.make(
            vkCreateDescriptorPool, vkDestroyDescriptorPool,
            VkDescriptorPoolCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
        const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                                     &pipeline.set_layout};
        VkDescriptorSet set = VK_NULL_HANDLE;
        require(vkAllocateDescriptorSets(stage_.gpu.device(), &allocation, &set), "vkAllocateDescriptorSets");

        const VkDescriptorImageInfo image_info{VK_NULL_HANDLE, image, layout_};
        const bool uniform = shader.descriptor == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
        const VkPhysicalDeviceLimits& limits = stage_.gpu.properties().limits;
        const VkDescriptorBufferInfo buffer_info{
            own_.buffer, 0,
            std::min<VkDeviceSize>(own_.buffer_bytes,
                                   uniform ? limits.maxUniformBufferRange : limits.maxStorageBufferRange)};
        const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                         .dstSet = set,
                                         .descriptorCount = 1,
                                         .descriptorType = *shader.descriptor,
                                         .pImageInfo = &image_info,
                                         .pBufferInfo = &buffer_info};
        vkUpdateDescriptorSets(stage_.gpu.device(), 1, &write, 0, nullptr);
        vkCmdBindDescriptorSets(commands_, point, pipeline.layout, 0, 1, &set, 0, nullptr);
    }

    void draw(const Target& target, const Shader& shader, VkImageView image, VkExtent3D size,
              std::uint32_t layers) const {
        Pipelines& pipelines = stage_.gpu.pipelines();
        VkRenderPass render_pass = pipelines.render_pass(target);
        VkFramebuffer framebuffer = stage_.objects.make(
            vkCreateFramebuffer, vkDestroyFramebuffer,
            VkFramebufferCreateInfo{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, render_pass,
                                    target.role == Role::None ? 0U : 1U, &image, size.width, size.height, layers});
        const VkClearValue zero{};
        const VkRenderPassBeginInfo begin{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, render_pass, framebuffer,
                                          {{0, 0}, {size.width, size.height}},      1,       &zero};
        vkCmdBeginRenderPass(commands_, &begin, VK_SUBPASS_CONTENTS_INLINE);
        bind(pipelines.graphics(shader, target, touch_.state == State::Vertex), shader, image);
        if (touch_.state == State::Indirect) {
            vkCmdDrawIndirect(commands_, own_.buffer, 0, 1, 0);
        } else if (touch_.state == State::Index) {
            vkCmdBindIndexBuffer(commands_, own_.buffer, 0, VK_INDEX_TYPE_UINT16);
            vkCmdDrawIndexed(commands_, 3, 1, 0, 0, 0);
        } else {
            if (const VkDeviceSize start = 0; touch_.state == State::Vertex) {
                vkCmdBindVertexBuffers(commands_, 0, 1, &own_.buffer, &start);
            }
            vkCmdDraw(commands_, 3, 1, 0, 0);
        }
        vkCmdEndRenderPass(commands_);
    }

    void attach(Role role, const Shader& shader) const {
        const VkAttachmentLoadOp load =
            touch_.reads ? VK_ATTACHMENT_LOAD_OP_LOAD
                         : (touch_.clears ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_DONT_CARE);
        for (std::uint32_t mip = touch_.box.mips.first; mip <= touch_.box.mips.last; ++mip) {
            const SubresourceBox box{{mip, mip}, touch_.box.layers, touch_.box.planes};
            draw({role, own_.shape.format, own_.shape.samples, load, layout_}, shader, view(box), own_.extent(mip),
                 own_.range(box).layerCount);
        }
    }

    void shade(const Shader& shader) const {
        VkImageView image = own_.planes.empty() ? VK_NULL_HANDLE : view(touch_.box);
        if (raster_) {
            draw({}, shader, image, {1, 1, 1}, 1);
            return;
        }
        bind(stage_.gpu.pipelines().compute(shader), shader, image);
        touch_.state == State::Indirect ? vkCmdDispatchIndirect(commands_, own_.buffer, 0)
                                        : vkCmdDispatch(commands_, 1, 1, 1);
    }

    void copy_buffer() const {
        VkBuffer scratch = stand_ins_.scratch_like(own_, VK_SAMPLE_COUNT_1_BIT).buffer;
        const VkBufferCopy whole{0, 0, own_.buffer_bytes};
        vkCmdCopyBuffer(commands_, touch_.writes ? scratch : own_.buffer, touch_.writes ? own_.buffer : scratch, 1,
                        &whole);
    }

    void transfer_image(bool resolves) const {
        const VkSampleCountFlagBits opposite = multisampled_ ? VK_SAMPLE_COUNT_1_BIT : VK_SAMPLE_COUNT_4_BIT;
        const VkImageSubresourceRange range = own_.range(touch_.box);
        for (std::uint32_t mip = touch_.box.mips.first; mip <= touch_.box.mips.last; ++mip) {
            const StandIn scratch = stand_ins_.scratch_like(own_, resolves ? opposite : own_.shape.samples);
            const BarrierScope anything{VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT,
                                        VK_ACCESS_2_TRANSFER_READ_BIT | VK_ACCESS_2_TRANSFER_WRITE_BIT,
                                        VK_IMAGE_LAYOUT_GENERAL};
            Dependency(scratch, {{0, 0}, touch_.box.layers, {0, 0}}, {}, anything).record(commands_);

            struct End {
                VkImage image;
                VkImageLayout layout;
                VkImageSubresourceLayers layers;
            };
            End from{own_.planes[touch_.box.planes.first],
                     layout_,
                     {range.aspectMask, mip, range.baseArrayLayer, range.layerCount}};
            End to{scratch.planes.front(),
                   VK_IMAGE_LAYOUT_GENERAL,
                   {range.aspectMask, 0, range.baseArrayLayer, range.layerCount}};
            if (touch_.writes) {
                std::swap(from, to);
            }
            if (resolves) {
                const VkImageResolve region{from.layers, {}, to.layers, {}, own_.extent(mip)};
                vkCmdResolveImage(commands_, from.image, from.layout, to.image, to.layout, 1, &region);
            } else {
                const VkImageCopy region{from.layers, {}, to.layers, {}, own_.extent(mip)};
                vkCmdCopyImage(commands_, from.image, from.layout, to.image, to.layout, 1, &region);
            }
        }
    }

    const Stage& stage_;
    StandIns& stand_ins_;
    VkCommandBuffer commands_;
    bool raster_;
    const Touch& touch_;
    const StandIn& own_;
    bool multisampled_;
    bool depth_;
    VkImageLayout layout_;
};

} // namespace

void record_touch(const Stage& stage, StandIns& stand_ins, VkCommandBuffer commands, PassType type,
                  const Touch& touch) {
    TouchRecorder(stage, stand_ins, commands, type, touch).record();
}

} // namespace fgsim::vulkan
