#include "import/gfxreconstruct/objects.hpp"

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
    Binding binding;
};

std::set<Binding> bindings_of(Value usage, std::initializer_list<UsageBits> meanings) {
    std::set<Binding> bindings;
    for (const auto& [bits, binding] : meanings) {
        if ((usage.flags() & bits) != 0) {
            bindings.insert(binding);
        }
    }
    return bindings;
}

template <class Number>
Number from_one_to(Number most, Value value) {
    if (value.number() == 0 || value.number() > most) {
        value.fail(fmt::format("is {}, and must be from 1 to {}", value.number(), most));
    }
    return static_cast<Number>(value.number());
}

std::uint32_t sample_count(Value samples) {
    for (std::uint32_t count = 1; count <= limits::samples; count *= 2) {
        if (samples.text() == fmt::format("VK_SAMPLE_COUNT_{}_BIT", count)) {
            return count;
        }
    }
    samples.fail("is not a sample count");
}

Object texture(Value format, Value extent, Value layers, Value usage) {
    Object image{.resource = {.format = Format::named(format.text())},
                 .bindings = bindings_of(usage, {{0x4, Binding::SampledImage}, {0x8, Binding::StorageImage}}),
                 .linear = false};
    if (!image.resource.format) {
        image.resource.format = Format::named("rgba8_unorm");
        image.unknown_format = format.text();
    }
    image.resource.size = {from_one_to(limits::extent, extent["width"]), from_one_to(limits::extent, extent["height"]),
                           extent["depth"] ? from_one_to(limits::extent, extent["depth"]) : 1};
    image.resource.layers = from_one_to(limits::layers, layers);
    return image;
}

Object image(Value info) {
    Object made = texture(info["format"], info["extent"], info["arrayLayers"], info["usage"]);
    made.resource.mips = from_one_to(full_mip_count(made.resource.size), info["mipLevels"]);
    made.resource.samples = sample_count(info["samples"]);
    made.linear = info["tiling"].mentions("LINEAR");
    return made;
}

Object buffer(Value info) {
    const Bytes length = from_one_to(limits::resource_bytes, info["size"]);
    return {.resource = {.bytes = length},
            .bindings = bindings_of(
                info["usage"],
                {{0x4, Binding::TexelBuffer}, {0x10, Binding::UniformBuffer}, {0x8 | 0x20, Binding::StorageBuffer}}),
            .length = length};
}

/// A count that runs past the end, as VK_REMAINING_* does, stops there.
IndexRange span_of(Value first, std::uint64_t count, std::uint32_t total) {
    if (first.count() >= total || count == 0) {
        first.fail("starts a range that the image does not have", Code::BadRange);
    }
    return {first.count(), static_cast<std::uint32_t>(std::min<std::uint64_t>(first.count() + count, total) - 1)};
}

} // namespace

void Objects::apply(const Call& call) {
    const std::string_view name = call.name;
    const Value args = call.args;
    const Value info = args["pCreateInfo"];
    if (name == "CreateImage") {
        add(args["pImage"], image(info));
    } else if (name == "CreateBuffer") {
        add(args["pBuffer"], buffer(info));
    } else if (name == "CreateImageView") {
        views_[args["pView"].handle()] = part(info["image"], info["subresourceRange"]);
    } else if (name == "CreateBufferView") {
        views_[args["pView"].handle()] = whole(info["buffer"]);
    } else if (name == "CreateSwapchain") {
        Object& model = swapchains_[args["pSwapchain"].handle()].first;
        model = texture(info["imageFormat"], info["imageExtent"], info["imageArrayLayers"], info["imageUsage"]);
        model.swapchain = true;
    } else if (name == "GetSwapchainImages") {
        add_swapchain_images(args);
    } else if (name == "GetImageMemoryRequirements" || name == "GetBufferMemoryRequirements") {
        const Value subject = args["pInfo"] ? args["pInfo"] : args;
        measure(subject[name.starts_with("GetImage") ? "image" : "buffer"], args["pMemoryRequirements"]);
    } else if (name == "AllocateMemory") {
        const Value allocation = args["pAllocateInfo"];
        memories_[args["pMemory"].handle()] = {allocation["allocationSize"].number(),
                                               bool(allocation.extension("IMPORT_MEMORY_HOST_POINTER"))};
    } else if (name == "MapMemory") {
        memories_[(args["pMemoryMapInfo"] ? args["pMemoryMapInfo"] : args)["memory"].handle()].host_sees = true;
    } else if (name == "BindImageMemory" || name == "BindBufferMemory") {
        for (const Value each : args["memory"] ? std::vector{args} : args["pBindInfos"].items()) {
            bind(each, name == "BindImageMemory" ? "image" : "buffer");
        }
    } else if (name == "SetDebugUtilsObjectName" || name == "DebugMarkerSetObjectName") {
        const Value naming = args["pNameInfo"];
        rename(naming[name.starts_with("Set") ? "objectHandle" : "object"].handle(), naming["pObjectName"]);
    } else if (name == "DestroyBuffer" || name == "DestroyImageView" || name == "DestroyBufferView") {
        for (const std::string_view key : {"buffer", "imageView", "bufferView"}) {
            destroyed_.insert(args[key].handle());
        }
    }
}

void Objects::add(Value handle, Object object) {
    if (handle.handle() == Handle::Null || !objects_.emplace(handle.handle(), std::move(object)).second) {
        handle.fail("must be a new handle");
    }
}

void Objects::add_swapchain_images(Value args) {
    auto& [model, images] = lookup(swapchains_, args["swapchain"]);
    const std::vector<Value> listed = args["pSwapchainImages"].items();
    for (std::size_t index = images.size(); index < listed.size(); ++index) {
        add(listed[index], model);
        images.push_back(listed[index].handle());
    }
}

void Objects::measure(Value handle, Value requirements) {
    const Value measured = requirements["memoryRequirements"] ? requirements["memoryRequirements"] : requirements;
    Resource& resource = lookup(objects_, handle).resource;
    if (measured["size"].number() != 0) {
        resource.bytes = from_one_to(limits::resource_bytes, measured["size"]);
        resource.alignment = std::bit_ceil(from_one_to(limits::resource_bytes, measured["alignment"]));
    }
}

void Objects::bind(Value info, std::string_view key) {
    lookup(objects_, info[key]).memory = info["memory"].handle();
}

void Objects::rename(Handle handle, Value name) {
    if (const auto found = objects_.find(handle); found != objects_.end()) {
        found->second.resource.name = name ? name.text() : "";
    }
}

Memory Objects::memory_of(const Object& object) const {
    const auto found = memories_.find(object.memory);
    return found == memories_.end() ? Memory{} : found->second;
}

Region Objects::part(Value image, Value range) const {
    const Resource& resource = (*this)[image].resource;
    if (!resource.format) {
        image.fail("is a buffer, not an image");
    }
    Region region = whole(image);
    region.box.mips = range["mipLevel"] ? span_of(range["mipLevel"], 1, resource.mips)
                                        : span_of(range["baseMipLevel"], range["levelCount"].count(), resource.mips);
    // The layers of a view of a 3D image are its slices.
    if (resource.size.depth == 1) {
        region.box.layers = span_of(range["baseArrayLayer"], range["layerCount"].count(), resource.layers);
    }
    const std::uint64_t aspects = range["aspectMask"].flags();
    if (aspects == depth_aspect) {
        region.box.planes.last = 0;
    } else if (aspects == stencil_aspect) {
        region.box.planes.first = region.box.planes.last;
    }
    return region;
}

Handle Objects::swapchain_image(Value swapchain, Value index) const {
    const std::vector<Handle>& images = lookup(swapchains_, swapchain).second;
    if (index.number() >= images.size()) {
        index.fail("is an image that the swapchain does not have", Code::BadRange);
    }
    return images[index.count()];
}

} // namespace fgsim::gfxr
