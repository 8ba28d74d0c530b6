#include "import/o3de/engine_behavior.hpp"

namespace fgsim::o3de {
namespace {

constexpr Extent shadow_map{2048, 2048};
constexpr Extent grading_table{1024, 32};
constexpr Extent lookup_texture{256, 256};
constexpr Bytes unknown_buffer = Bytes{1} << 20U;
constexpr std::uint32_t light_tile = 16;
constexpr Bytes light_list_per_tile = 256 * sizeof(std::uint32_t);

void connect_taa(PassInstance& pass) {
    PassSlot* last = find_by_name(pass.slots, "LastFrameAccumulation");
    PassSlot* output = find_by_name(pass.slots, "OutputColor");
    PassAttachment* first = find_by_name(pass.attachments, "Accumulation1");
    const PassAttachment* second = find_by_name(pass.attachments, "Accumulation2");
    if (last == nullptr || output == nullptr || first == nullptr || second == nullptr || pass.parent == nullptr) {
        return;
    }
    const bool copied = std::ranges::any_of(pass.parent->children, [&](const PassInstance* sibling) {
        return sibling->enabled && std::ranges::find(sibling->slots, last, &PassSlot::slot) != sibling->slots.end();
    });
    last->attachment = first;
    output->attachment = copied ? second : first;
    last->previous = first->history = !copied;
    pass.assumptions.emplace_back(copied ? "the engine's code binds Accumulation1 as the history, which a later pass "
                                           "refills, and Accumulation2 as the output"
                                         : "the engine's code swaps Accumulation1 and Accumulation2 each frame");
}

} // namespace

void add_engine_connections(PassTree& tree) {
    for (PassInstance& pass : tree) {
        if (pass.pass_class == "TaaPass") {
            connect_taa(pass);
        }
        if (PassSlot* workspace =
                pass.pass_class == "BloomBlurPass" ? find_by_name(pass.slots, "BlurWorkspace") : nullptr) {
            workspace->type = PassSlotType::InputOutput;
            pass.allow.push_back(Code::UnreadWrite);
            pass.assumptions.emplace_back(
                "the blur uses 'BlurWorkspace' as scratch space, though the slot is an input");
        }
    }
}

Resource guess_resource(const PassSlot& slot, Extent window) {
    if (slot.owner->pass_class == "ProjectedShadowmapsPass") {
        return {.format = Format::named("d32_float"), .size = shadow_map};
    }
    if (slot.owner->pass_class == "EsmShadowmapsPass") {
        return {.format = Format::named("r16_float"), .size = shadow_map};
    }
    if (slot.name.starts_with("LightList")) {
        const auto tiles = [](std::uint32_t pixels) { return Bytes{(pixels + light_tile - 1) / light_tile}; };
        return {.bytes = tiles(window.width) * tiles(window.height) * light_list_per_tile};
    }
    if (slot.usage == SlotUsage::DepthStencil) {
        return {.format = Format::named("d32_float_s8_uint"), .size = window};
    }
    if (slot.usage == SlotUsage::RenderTarget || slot.usage == SlotUsage::Resolve ||
        slot.usage == SlotUsage::SubpassInput || slot.usage == SlotUsage::ShadingRate ||
        slot.source.find("ImageViewDesc") != nullptr || slot.name == "History") {
        return {.format = Format::named("rgba16_float"), .size = window};
    }
    return {.bytes = unknown_buffer};
}

Extent guess_image_size(const PassAttachment& image, Extent window) {
    if (image.owner->pass_class.ends_with("ShadowmapsPass")) {
        return shadow_map;
    }
    if (image.owner->pass_class == "LutGenerationPass") {
        return grading_table;
    }
    return image.source.find("AssetRef") != nullptr ? lookup_texture : window;
}

Resource guess_blended_lut(const PassInstance& blend) {
    return {.name = blend.unique_name + ".BlendedLut",
            .format = Format::named("rgba16_float"),
            .size = {32, 32, 32},
            .import_state = State::SrvGraphics};
}

bool is_resolve_pass(const PassInstance& pass) {
    return pass.pass_class == "MSAAResolvePass" || pass.pass_class == "MSAAResolveFullScreenPass";
}

bool builds_acceleration_structure(const PassInstance& pass) {
    return pass.pass_class == "RayTracingAccelerationStructurePass";
}

PassType type_of(const PassInstance& pass) {
    const auto has = [&](SlotUsage usage) {
        return std::ranges::find(pass.slots, usage, &PassSlot::usage) != pass.slots.end();
    };
    if (has(SlotUsage::Copy)) {
        return PassType::Copy;
    }
    const bool draws = pass.pass_class == "RasterPass" || pass.pass_class == "FullScreenTriangle" ||
                       has(SlotUsage::RenderTarget) || has(SlotUsage::DepthStencil) || has(SlotUsage::InputAssembly);
    return draws ? PassType::Raster : PassType::Compute;
}

} // namespace fgsim::o3de
