#include "import/gfxreconstruct/resource_tracker.hpp"

#include <algorithm>
#include <bit>

#include <fmt/format.h>

#include "support/limits.hpp"

namespace fgsim::gfxr {
namespace {

constexpr std::uint64_t depth_aspect = 0x2;
constexpr std::uint64_t stencil_aspect = 0x4;

struct UsageBits {
    std::uint64_t bits;
    DescriptorKind kind;
};

std::set<DescriptorKind> allowed_descriptors(CallValue usage, std::initializer_list<UsageBits> meanings) {
    std::set<DescriptorKind> descriptor_kinds;
    for (const auto& [bits, kind] : meanings) {
        if ((usage.flags() & bits) != 0) {
            descriptor_kinds.insert(kind);
        }
    }
    return descriptor_kinds;
}

template <class Number>
Number read_positive(Number max, CallValue value) {
    if (value.number() == 0 || value.number() > max) {
        value.fail(fmt::format("is {}, and must be from 1 to {}", value.number(), max));
    }
    return static_cast<Number>(value.number());
}

std::uint32_t sample_count(CallValue samples) {
    for (std::uint32_t count = 1; count <= limits::samples; count *= 2) {
        if (samples.text() == fmt::format("VK_SAMPLE_COUNT_{}_BIT", count)) {
            return count;
        }
    }
    samples.fail("is not a sample count");
}

CapturedResource read_texture(CallValue format, CallValue extent, CallValue layers, CallValue usage) {
    CapturedResource image{.resource = {.format = Format::named(format.text())},
                           .descriptor_kinds = allowed_descriptors(
                               usage, {{0x4, DescriptorKind::SampledImage}, {0x8, DescriptorKind::StorageImage}}),
                           .linear = false};
    if (!image.resource.format) {
        image.resource.format = Format::named("rgba8_unorm");
        image.unknown_format = format.text();
    }
    image.resource.size = {read_positive(limits::extent, extent["width"]),
                           read_positive(limits::extent, extent["height"]),
                           extent["depth"] ? read_positive(limits::extent, extent["depth"]) : 1};
    image.resource.layers = read_positive(limits::layers, layers);
    return image;
}

CapturedResource read_image(CallValue info) {
    CapturedResource result = read_texture(info["format"], info["extent"], info["arrayLayers"], info["usage"]);
    result.resource.mips = read_positive(full_mip_count(result.resource.size), info["mipLevels"]);
    result.resource.samples = sample_count(info["samples"]);
    result.linear = info["tiling"].contains("LINEAR");
    return result;
}

CapturedResource read_buffer(CallValue info) {
    const Bytes length = read_positive(limits::resource_bytes, info["size"]);
    return {.resource = {.bytes = length},
            .descriptor_kinds = allowed_descriptors(info["usage"], {{0x4, DescriptorKind::TexelBuffer},
                                                                    {0x10, DescriptorKind::UniformBuffer},
                                                                    {0x8 | 0x20, DescriptorKind::StorageBuffer}}),
            .length = length};
}

/// Returns a range of mips or layers. A count that runs past the end, as VK_REMAINING_* does, is clamped.
IndexRange read_index_range(CallValue first, std::uint64_t count, std::uint32_t total) {
    if (first.count() >= total || count == 0) {
        first.fail("starts a range that the image does not have", Code::BadRange);
    }
    return {first.count(), static_cast<std::uint32_t>(std::min<std::uint64_t>(first.count() + count, total) - 1)};
}

} // namespace

void ResourceTracker::apply(const Call& call) {
    const std::string_view name = call.name;
    const CallValue args = call.args;
    const CallValue info = args["pCreateInfo"];
    if (name == "CreateImage") {
        add(args["pImage"], read_image(info));
    } else if (name == "CreateBuffer") {
        add(args["pBuffer"], read_buffer(info));
    } else if (name == "CreateImageView") {
        views_[args["pView"].handle()] = image_region(info["image"], info["subresourceRange"]);
    } else if (name == "CreateBufferView") {
        views_[args["pView"].handle()] = whole_region(info["buffer"]);
    } else if (name == "CreateSwapchain") {
        CapturedResource& description = swapchains_[args["pSwapchain"].handle()].first;
        description =
            read_texture(info["imageFormat"], info["imageExtent"], info["imageArrayLayers"], info["imageUsage"]);
        description.swapchain = true;
    } else if (name == "GetSwapchainImages") {
        add_swapchain_images(args);
    } else if (name == "GetImageMemoryRequirements" || name == "GetBufferMemoryRequirements") {
        const CallValue request = args["pInfo"] ? args["pInfo"] : args;
        set_memory_requirements(request[name.starts_with("GetImage") ? "image" : "buffer"],
                                args["pMemoryRequirements"]);
    } else if (name == "AllocateMemory") {
        const CallValue allocation = args["pAllocateInfo"];
        memories_[args["pMemory"].handle()] = {allocation["allocationSize"].number(),
                                               bool(allocation.extension("IMPORT_MEMORY_HOST_POINTER"))};
    } else if (name == "MapMemory") {
        memories_[(args["pMemoryMapInfo"] ? args["pMemoryMapInfo"] : args)["memory"].handle()].host_mapped = true;
    } else if (name == "BindImageMemory" || name == "BindBufferMemory") {
        for (const CallValue each : args["memory"] ? std::vector{args} : args["pBindInfos"].items()) {
            bind_memory(each, name == "BindImageMemory" ? "image" : "buffer");
        }
    } else if (name == "SetDebugUtilsObjectName" || name == "DebugMarkerSetObjectName") {
        const CallValue name_info = args["pNameInfo"];
        set_debug_name(name_info[name.starts_with("Set") ? "objectHandle" : "object"].handle(),
                       name_info["pObjectName"]);
    } else if (name == "DestroyBuffer" || name == "DestroyImageView" || name == "DestroyBufferView") {
        for (const std::string_view key : {"buffer", "imageView", "bufferView"}) {
            destroyed_.insert(args[key].handle());
        }
    }
}

void ResourceTracker::add(CallValue handle, CapturedResource object) {
    if (handle.handle() == Handle::Null || !resources_.emplace(handle.handle(), std::move(object)).second) {
        handle.fail("must be a new handle");
    }
}

void ResourceTracker::add_swapchain_images(CallValue args) {
    auto& [description, images] = lookup(swapchains_, args["swapchain"]);
    const std::vector<CallValue> listed = args["pSwapchainImages"].items();
    for (std::size_t index = images.size(); index < listed.size(); ++index) {
        add(listed[index], description);
        images.push_back(listed[index].handle());
    }
}

void ResourceTracker::set_memory_requirements(CallValue handle, CallValue requirements) {
    const CallValue values = requirements["memoryRequirements"] ? requirements["memoryRequirements"] : requirements;
    Resource& resource = lookup(resources_, handle).resource;
    if (values["size"].number() != 0) {
        resource.bytes = read_positive(limits::resource_bytes, values["size"]);
        resource.alignment = std::bit_ceil(read_positive(limits::resource_bytes, values["alignment"]));
    }
}

void ResourceTracker::bind_memory(CallValue info, std::string_view key) {
    lookup(resources_, info[key]).memory = info["memory"].handle();
}

void ResourceTracker::set_debug_name(Handle handle, CallValue name) {
    if (const auto found = resources_.find(handle); found != resources_.end()) {
        found->second.resource.name = name ? name.text() : "";
    }
}

CapturedMemory ResourceTracker::memory_of(const CapturedResource& object) const {
    const auto found = memories_.find(object.memory);
    return found == memories_.end() ? CapturedMemory{} : found->second;
}

CapturedRegion ResourceTracker::image_region(CallValue image, CallValue range) const {
    const Resource& resource = (*this)[image].resource;
    if (!resource.format) {
        image.fail("is a buffer, not an image");
    }
    CapturedRegion region = whole_region(image);
    region.box.mips = range["mipLevel"]
                          ? read_index_range(range["mipLevel"], 1, resource.mips)
                          : read_index_range(range["baseMipLevel"], range["levelCount"].count(), resource.mips);
    // In a view of a 3D image, the layers are depth slices, which are not separate subresources.
    if (resource.size.depth == 1) {
        region.box.layers = read_index_range(range["baseArrayLayer"], range["layerCount"].count(), resource.layers);
    }
    const std::uint64_t aspects = range["aspectMask"].flags();
    if (aspects == depth_aspect) {
        region.box.planes.last = 0;
    } else if (aspects == stencil_aspect) {
        region.box.planes.first = region.box.planes.last;
    }
    return region;
}

Handle ResourceTracker::swapchain_image(CallValue swapchain, CallValue index) const {
    const std::vector<Handle>& images = lookup(swapchains_, swapchain).second;
    if (index.number() >= images.size()) {
        index.fail("is an image that the swapchain does not have", Code::BadRange);
    }
    return images[index.count()];
}

} // namespace fgsim::gfxr
