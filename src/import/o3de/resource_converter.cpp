#include "import/o3de/resource_converter.hpp"

#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "import/o3de/engine_behavior.hpp"
#include "model/describe.hpp"
#include "model/resources.hpp"
#include "support/files.hpp"
#include "support/limits.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::o3de {
namespace {

enum class Lifetime : std::uint8_t { Transient, Imported };

/// The state in which an imported resource is assumed to arrive.
constexpr StateSet assumed_import_state{State::SrvGraphics, State::SrvCompute};
constexpr std::uint32_t max_mips = 32;

std::optional<Format> descriptor_format(const AssetObject& descriptor, ReadDiagnostics& diagnostics) {
    const std::string_view name = descriptor.text("Format");
    if (name.empty() || name == "Unknown") {
        return std::nullopt;
    }
    // O3DE's formats have DXGI's names.
    if (const auto format = Format::named(fmt::format("DXGI_FORMAT_{}", name))) {
        return format;
    }
    return read_format(*descriptor.find("Format"), diagnostics);
}

std::uint32_t sample_count(const AssetObject& settings) {
    return settings.object("MultisampleState").number("samples", 1, limits::samples).value_or(1);
}

} // namespace

ResourceConverter::ResourceConverter(FrameDraft& draft, ReadDiagnostics& diagnostics, Extent window,
                                     const Node* descriptor)
    : draft_(draft), diagnostics_(diagnostics),
      pipeline_{.format = Format::named("rgba8_unorm"),
                .size = window,
                .samples = sample_count(AssetObject(descriptor, diagnostics).object("RenderSettings"))},
      has_descriptor_(descriptor != nullptr) {}

ResourceId ResourceConverter::add(Resource resource) {
    resource.name = names_.take(resource.name);
    return draft_.frame().resources.add(std::move(resource));
}

ResourceId ResourceConverter::resource_of(const PassSlot& slot) {
    const PassSlot* end = follow_connections(slot, diagnostics_);
    if (end == nullptr) {
        return {};
    }
    return end->attachment != nullptr ? resource_of(*end->attachment) : unconnected_resource(*end);
}

ResourceId ResourceConverter::unconnected_resource(const PassSlot& slot) {
    ResourceId& id = ids_[&slot];
    if (id.valid()) {
        return id;
    }
    if (slot.owner->parent == nullptr && (slot.name == "PipelineOutput" || slot.name == "SwapChainOutput")) {
        id = add({.name = std::string(slot.name),
                  .format = pipeline_.format,
                  .size = pipeline_.size,
                  .export_state = State::Present});
        draft_.assume(id, fmt::format("an rgba8_unorm swap chain of {}", describe(pipeline_.size)));
        return id;
    }
    Resource resource = guess_resource(slot, pipeline_.size);
    resource.name = fmt::format("{}.{}", slot.owner->unique_name, slot.name);
    resource.import_state =
        builds_acceleration_structure(*slot.owner) ? StateSet(State::AccelRead) : assumed_import_state;
    id = add(std::move(resource));
    draft_.assume(id, "no file connects this slot, so the engine's code makes the resource and keeps it between "
                      "frames; its kind and size are guesses");
    return id;
}

ResourceId ResourceConverter::resource_of(const PassAttachment& attachment) {
    const AssetObject& from = attachment.source;
    const std::string_view asset = from.object("AssetRef").text("FilePath");
    if (const auto shared = assets_.find(asset); shared != assets_.end()) {
        return shared->second;
    }
    const auto [entry, is_new] = ids_.try_emplace(&attachment);
    if (!is_new && entry->second.valid()) {
        return entry->second;
    }
    if (!is_new || depth_ >= limits::expansion_depth) {
        diagnostics_.add(is_new ? Code::Limit : Code::Cycle, from.node(),
                         fmt::format("the size or format of {} comes from {}", quote(attachment.name),
                                     is_new ? "too long a chain of sources" : "itself"),
                         "take it from another image, or state it");
        return {};
    }
    Resource resource{.name = asset.empty() ? fmt::format("{}.{}", attachment.owner->unique_name, attachment.name)
                                            : file_stem(asset),
                      .history = attachment.history};
    std::vector<std::string> assumptions;
    if (attachment.is_buffer) {
        const auto bytes =
            from.object("BufferDescriptor").number("m_byteCount", 0, std::numeric_limits<std::uint32_t>::max());
        resource.bytes = std::max(bytes.value_or(0), 1U);
        if (bytes.value_or(0) == 0) {
            assumptions.emplace_back("1 byte, as only the engine's code or an asset gives the size");
        }
    } else {
        ++depth_;
        describe_image(attachment, resource, assumptions);
        --depth_;
    }
    if (from.keyword("Lifetime", {"Transient", "Imported"}, Lifetime::Transient) == Lifetime::Imported &&
        !resource.history) {
        resource.import_state = assumed_import_state;
    }
    const ResourceId id = entry->second = add(std::move(resource));
    if (!asset.empty()) {
        assets_[asset] = id;
    }
    for (const std::string& assumption : assumptions) {
        draft_.assume(id, assumption);
    }
    return id;
}

std::optional<Resource> ResourceConverter::source_image(const PassAttachment& attachment,
                                                        const AssetObject& reference) {
    const std::string_view pass = reference.text("Pass");
    if (pass.empty()) {
        return std::nullopt;
    }
    if (pass == "Pipeline") {
        if (!has_descriptor_) {
            draft_.assume("the pipeline has one sample, as no RenderPipelineDescriptor names it");
        }
        return pipeline_;
    }
    const ConnectionTarget target = resolve_reference(*attachment.owner, reference, diagnostics_);
    ResourceId id;
    if (target.slot != nullptr) {
        id = resource_of(*target.slot);
    } else if (target.attachment != nullptr) {
        id = resource_of(*target.attachment);
    }
    if (!id.valid() || !draft_.frame().resources[id].format) {
        return std::nullopt;
    }
    return draft_.frame().resources[id];
}

Extent ResourceConverter::scaled(Extent size, const AssetObject& multipliers) {
    const auto scale = [&](std::uint32_t length, std::string_view key) {
        // Like the engine, multiply in single precision and round up.
        const float result = std::ceil(static_cast<float>(length) * multipliers.multiplier(key));
        if (result > static_cast<float>(limits::extent)) {
            diagnostics_.add(Code::Limit, multipliers.node(),
                             fmt::format("'{}' makes the image more than {} texels long", key, limits::extent),
                             "use a smaller multiplier");
            return length;
        }
        return static_cast<std::uint32_t>(result);
    };
    return {scale(size.width, "WidthMultiplier"), scale(size.height, "HeightMultiplier"),
            scale(size.depth, "DepthMultiplier")};
}

void ResourceConverter::describe_image(const PassAttachment& attachment, Resource& image,
                                       std::vector<std::string>& assumptions) {
    const AssetObject& from = attachment.source;
    const AssetObject descriptor = from.object("ImageDescriptor");
    const std::string_view asset = from.object("AssetRef").text("FilePath");
    const std::string defined_by = asset.empty() ? "the engine's code" : quote(asset);

    const auto format_source = source_image(attachment, from.object("FormatSource"));
    image.format = format_source ? format_source->format : descriptor_format(descriptor, diagnostics_);
    if (!image.format) {
        image.format = Format::named("rgba8_unorm");
        assumptions.push_back(fmt::format("rgba8_unorm, as only {} gives the format", defined_by));
    }
    if (const auto size_source = source_image(attachment, from.object("SizeSource").object("Source"))) {
        image.size = scaled(size_source->size, from.object("SizeSource").object("Multipliers"));
    } else if (const AssetObject size = descriptor.object("Size")) {
        const auto length = [&](std::string_view key) { return size.number(key, 1, limits::extent).value_or(1); };
        image.size = {length("Width"), length("Height"), length("Depth")};
    } else {
        image.size = guess_image_size(attachment, pipeline_.size);
        assumptions.push_back(fmt::format("{}, as only {} gives the size", describe(image.size), defined_by));
    }
    const auto samples_source = source_image(attachment, from.object("MultisampleSource"));
    image.samples = samples_source ? samples_source->samples : sample_count(descriptor);
    const auto layers_source = source_image(attachment, from.object("ArraySizeSource"));
    image.layers =
        layers_source ? layers_source->layers : descriptor.number("ArraySize", 1, limits::layers).value_or(1);
    const std::uint32_t mips = descriptor.number("MipLevels", 1, max_mips).value_or(1);
    image.mips = std::min(from.flag("GenerateFullMipChain", false) ? max_mips : mips, full_mip_count(image.size));
}

} // namespace fgsim::o3de
