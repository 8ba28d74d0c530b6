#include "vulkan/proxy_resources.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include <fmt/format.h>

#include "support/limits.hpp"
#include "support/text.hpp"

namespace fgsim::vulkan {
namespace {

constexpr VkDeviceSize smallest_buffer = 256;

VkBufferCreateInfo buffer_info(const StandIn& stand_in) {
    return {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
            .size = stand_in.buffer_bytes,
            .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                     VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                     VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
                     VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT,
            .sharingMode = stand_in.shape.sharingMode,
            .queueFamilyIndexCount = stand_in.shape.queueFamilyIndexCount,
            .pQueueFamilyIndices = stand_in.shape.pQueueFamilyIndices};
}

VkImageUsageFlags image_usage(bool depth, bool multisampled) {
    const VkImageUsageFlags any = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                  VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    if (depth) {
        return any | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    }
    return any | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
           (multisampled ? 0U : VkImageUsageFlags{VK_IMAGE_USAGE_STORAGE_BIT});
}

} // namespace

StandIns::StandIns(const Stage& stage) : stage_(stage) {
    for (const HardwareQueue& queue : stage.gpu.queues()) {
        families_.push_back(queue.family);
    }
    IdVector<HeapId, std::vector<ResourceId>> tenants(stage.plan.heaps.size());
    for (const ResourceId id : stage.frame.resources.ids()) {
        const Resource& resource = stage.frame.resources[id];
        const std::size_t count =
            resource.history ? 2 : (initial_state(resource) == final_state(resource) ? 1 : stage.frames);
        copies_.add(std::vector(count, outline(id)));
        if (stage.plan.resources.has(id) && stage.plan.resources[id].heap.valid() && is_transient(resource)) {
            tenants[stage.plan.resources[id].heap].push_back(id);
            continue;
        }
        for (StandIn& copy : copies_[id]) {
            create_alone(copy, resource.name);
        }
    }
    for (const std::vector<ResourceId>& heap : tenants) {
        create_heap(heap);
    }
}

StandIn StandIns::outline(ResourceId id) const {
    const Resource& resource = stage_.frame.resources[id];
    const VkPhysicalDeviceLimits& limits = stage_.gpu.properties().limits;
    const std::uint32_t width = std::max(16U, 1U << (resource.mips - 1));
    if (width > limits.maxImageDimension2D || resource.layers > limits.maxImageArrayLayers) {
        throw Unavailable(
            fmt::format("{} has more mips or layers than this Vulkan device allows", quote(resource.name)));
    }
    const bool depth = stage_.traits[id].depth;
    const bool concurrent = resource.sharing == Sharing::Concurrent && families_.size() > 1;
    StandIn result{.planes = std::vector<VkImage>(resource.format ? whole_box(resource).planes.last + 1 : 0),
                   .shape = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                             .imageType = VK_IMAGE_TYPE_2D,
                             .format = depth ? VK_FORMAT_D32_SFLOAT : VK_FORMAT_R8G8B8A8_UNORM,
                             .extent = {width, 1, 1},
                             .mipLevels = resource.mips,
                             .arrayLayers = resource.layers,
                             .samples = resource.samples > 1 ? VK_SAMPLE_COUNT_4_BIT : VK_SAMPLE_COUNT_1_BIT,
                             .usage = image_usage(depth, resource.samples > 1),
                             .sharingMode = concurrent ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE,
                             .queueFamilyIndexCount = concurrent ? static_cast<std::uint32_t>(families_.size()) : 0,
                             .pQueueFamilyIndices = families_.data()},
                   .buffer_bytes = smallest_buffer};
    result.tracked.resize(std::max<std::size_t>(result.planes.size(), 1) * resource.mips * resource.layers);
    return result;
}

VkMemoryRequirements StandIns::needs_of(const StandIn& outline) const {
    VkMemoryRequirements2 needs{.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    if (outline.planes.empty()) {
        const VkBufferCreateInfo buffer = buffer_info(outline);
        const VkDeviceBufferMemoryRequirements query{VK_STRUCTURE_TYPE_DEVICE_BUFFER_MEMORY_REQUIREMENTS, nullptr,
                                                     &buffer};
        vkGetDeviceBufferMemoryRequirements(stage_.gpu.device(), &query, &needs);
    } else {
        const VkDeviceImageMemoryRequirements query{.sType = VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS,
                                                    .pCreateInfo = &outline.shape};
        vkGetDeviceImageMemoryRequirements(stage_.gpu.device(), &query, &needs);
    }
    return needs.memoryRequirements;
}

/// As large as fits in so many bytes.
void StandIns::grow(StandIn& outline, VkDeviceSize bytes) const {
    outline.buffer_bytes = bytes;
    const std::uint32_t most = stage_.gpu.properties().limits.maxFramebufferHeight;
    for (std::uint32_t* side : {&outline.shape.extent.height, &outline.shape.extent.width}) {
        for (std::uint32_t step = outline.planes.empty() ? 0 : std::bit_floor(most); step != 0; step /= 2) {
            *side += step;
            *side -= *side > most || needs_of(outline).size > bytes ? step : 0;
        }
    }
}

void StandIns::create(StandIn& stand_in, const std::string& name,
                      const std::function<std::pair<VkDeviceMemory, VkDeviceSize>(std::size_t)>& memory_of_plane) {
    Objects& objects = stage_.objects;
    if (stand_in.planes.empty()) {
        const auto [memory, offset] = memory_of_plane(0);
        stand_in.buffer = objects.make(vkCreateBuffer, vkDestroyBuffer, buffer_info(stand_in));
        objects.name(VK_OBJECT_TYPE_BUFFER, stand_in.buffer, printable(name));
        require(vkBindBufferMemory(stage_.gpu.device(), stand_in.buffer, memory, offset), "vkBindBufferMemory");
    }
    for (std::size_t plane = 0; plane < stand_in.planes.size(); ++plane) {
        const auto [memory, offset] = memory_of_plane(plane);
        stand_in.planes[plane] = objects.make(vkCreateImage, vkDestroyImage, stand_in.shape);
        objects.name(VK_OBJECT_TYPE_IMAGE, stand_in.planes[plane], printable(name) + (plane == 0 ? "" : " (stencil)"));
        require(vkBindImageMemory(stage_.gpu.device(), stand_in.planes[plane], memory, offset), "vkBindImageMemory");
    }
}

void StandIns::create_alone(StandIn& stand_in, const std::string& name) {
    create(stand_in, name, [&](std::size_t) {
        return std::pair(stage_.gpu.allocate(stage_.objects, needs_of(stand_in)), VkDeviceSize{0});
    });
}

/// Each stretch between two ends of the plan's ranges becomes one unit of real memory, and a resource fills its units.
void StandIns::create_heap(const std::vector<ResourceId>& tenants) {
    constexpr VkDeviceSize max_memory = VkDeviceSize{1} << 30U;
    const auto ends_of = [this](ResourceId id) {
        const Placement& placement = stage_.plan.resources[id];
        const Bytes start = std::min(placement.offset, limits::heap_bytes);
        return std::array{start, start + placement.bytes.value_or(stage_.analysis.resources[id].bytes)};
    };
    std::vector<Bytes> ends;
    VkMemoryRequirements unit{0, stage_.gpu.properties().limits.bufferImageGranularity, ~0U};
    for (const ResourceId id : tenants) {
        std::ranges::copy(ends_of(id), std::back_inserter(ends));
        const VkMemoryRequirements needs = needs_of(copies_[id].front());
        unit = {std::max(unit.size, needs.size), std::max(unit.alignment, needs.alignment),
                unit.memoryTypeBits & needs.memoryTypeBits};
    }
    std::ranges::sort(ends);
    ends.erase(std::ranges::unique(ends).begin(), ends.end());
    unit.size = round_up(unit.size, unit.alignment);
    if (unit.size * ends.size() > max_memory || unit.memoryTypeBits == 0) {
        stage_.skip("shared memory: this device cannot hold the plan's pattern of overlaps in one allocation");
        std::ranges::for_each(
            tenants, [this](ResourceId id) { create_alone(copies_[id].front(), stage_.frame.resources[id].name); });
        return;
    }

    std::array<VkDeviceMemory, 2> memory_by_plane{};
    for (const ResourceId id : tenants) {
        const auto place = [&](Bytes end) {
            return static_cast<VkDeviceSize>(std::ranges::lower_bound(ends, end) - ends.begin()) * unit.size;
        };
        const VkDeviceSize start = place(ends_of(id)[0]);
        const VkDeviceSize room = place(ends_of(id)[1]) - start;
        StandIn& stand_in = copies_[id].front();
        grow(stand_in, room);
        if (needs_of(stand_in).size + unit.size <= room) {
            stage_.skip("some overlaps: an image could not be made large enough to reach them");
        }
        create(stand_in, stage_.frame.resources[id].name, [&](std::size_t plane) {
            VkDeviceMemory& memory = memory_by_plane[plane];
            memory = memory != VK_NULL_HANDLE
                         ? memory
                         : stage_.gpu.allocate(stage_.objects,
                                               {unit.size * ends.size(), unit.alignment, unit.memoryTypeBits});
            return std::pair(memory, start);
        });
    }
}

StandIn StandIns::scratch_like(const StandIn& model, VkSampleCountFlagBits samples) {
    StandIn scratch{.planes = std::vector<VkImage>(model.planes.empty() ? 0 : 1),
                    .shape = model.shape,
                    .buffer_bytes = model.buffer_bytes};
    scratch.shape.samples = samples;
    scratch.shape.usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    scratch.shape.mipLevels = 1;
    create_alone(scratch, "scratch");
    return scratch;
}

} // namespace fgsim::vulkan
