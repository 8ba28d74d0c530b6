#include "import/o3de/use_converter.hpp"

#include <limits>

#include "import/o3de/engine_behavior.hpp"
#include "support/text.hpp"

namespace fgsim::o3de {
namespace {

enum class SlotLoadAction : std::uint8_t { Load, Clear, DontCare, None };
enum class SlotStoreAction : std::uint8_t { Store, DontCare, None };

/// Returns the state that the slot needs, or nothing if the frame format's default is correct.
std::optional<State> state_of(const PassSlot& slot) {
    const bool input = slot.type == PassSlotType::Input;
    switch (slot.usage) {
    case SlotUsage::RenderTarget:
        if (input && is_resolve_pass(*slot.owner)) {
            return State::ResolveSrc;
        }
        return std::nullopt;
    case SlotUsage::DepthStencil: return input ? std::optional(State::DepthRead) : std::nullopt;
    case SlotUsage::Resolve: return State::ResolveDst;
    case SlotUsage::Predication:
    case SlotUsage::Indirect: return State::Indirect;
    case SlotUsage::SubpassInput: return State::InputAttachment;
    case SlotUsage::InputAssembly: return State::Vertex;
    case SlotUsage::ShadingRate: return State::ShadingRate;
    case SlotUsage::Shader:
        if (!input && builds_acceleration_structure(*slot.owner)) {
            return State::AccelWrite;
        }
        return input || type_of(*slot.owner) == PassType::Compute ? std::nullopt : std::optional(State::Storage);
    case SlotUsage::Copy:
    case SlotUsage::Uninitialized: break;
    }
    return std::nullopt;
}

/// Returns the mips or layers of a view, or nothing if it covers them all. As in the engine, a view that reaches past
/// the end is clamped.
std::optional<IndexRange> view_range(const AssetObject& view, const std::string& key, std::uint32_t count) {
    constexpr std::uint32_t no_limit = std::numeric_limits<std::uint32_t>::max();
    const std::uint32_t first = view.number(key + "Min", 0, no_limit).value_or(0);
    const std::uint32_t last =
        std::max(first, std::min(view.number(key + "Max", 0, no_limit).value_or(no_limit), count - 1));
    return first == 0 && last == count - 1 ? std::nullopt : std::optional(IndexRange{first, last});
}

Subresources range_of(const PassSlot& slot, const Resource& resource) {
    if (!resource.format) {
        return {};
    }
    const AssetObject view = slot.source.object("ImageViewDesc");
    Subresources range{view_range(view, "MipSlice", resource.mips), view_range(view, "ArraySlice", resource.layers)};
    if (range.mips && (slot.usage == SlotUsage::RenderTarget || slot.usage == SlotUsage::DepthStencil)) {
        range.mips->last = range.mips->first;
    }
    const std::vector<const Node*> aspects = view.words("AspectFlags");
    if (aspects.size() == 1 && resource.format->has_depth() && resource.format->has_stencil()) {
        if (equals_ignore_case(aspects[0]->text(), "Depth")) {
            range.aspect = Aspect::Depth;
        } else if (equals_ignore_case(aspects[0]->text(), "Stencil")) {
            range.aspect = Aspect::Stencil;
        }
    }
    return range;
}

Use with_actions(Use use, const PassSlot& slot, bool stencil) {
    const AssetObject actions = slot.source.object("LoadStoreAction");
    const SlotLoadAction load = actions.keyword(stencil ? "LoadActionStencil" : "LoadAction",
                                                {"Load", "Clear", "DontCare", "None"}, SlotLoadAction::Load);
    const SlotStoreAction store = actions.keyword(stencil ? "StoreActionStencil" : "StoreAction",
                                                  {"Store", "DontCare", "None"}, SlotStoreAction::Store);
    if (slot.type == PassSlotType::Input && (slot.usage != SlotUsage::RenderTarget || use.state)) {
        return use;
    }
    const bool is_render_target = slot.usage == SlotUsage::RenderTarget || slot.usage == SlotUsage::DepthStencil;
    const bool replaces = load == SlotLoadAction::Clear || slot.usage == SlotUsage::Resolve ||
                          slot.usage == SlotUsage::Copy ||
                          (load == SlotLoadAction::DontCare && (is_render_target || slot.type == PassSlotType::Output));
    use.access = replaces ? Access::Write : Access::Modify;
    if (is_render_target && load == SlotLoadAction::Clear) {
        use.load = LoadOp::Clear;
    }
    if (is_render_target && store == SlotStoreAction::DontCare) {
        use.store = StoreOp::DontCare;
    }
    return use;
}

} // namespace

std::vector<Use> uses_of(const PassSlot& slot, ResourceId id, const Resource& resource) {
    const Use base{
        .resource = id, .state = state_of(slot), .range = range_of(slot, resource), .previous = slot.previous};
    Use depth = with_actions(base, slot, base.range.aspect == Aspect::Stencil);
    if (slot.usage != SlotUsage::DepthStencil || base.range.aspect || !resource.format ||
        !resource.format->has_stencil()) {
        return {depth};
    }
    Use stencil = with_actions(base, slot, true);
    if (depth.access == stencil.access && depth.load == stencil.load && depth.store == stencil.store) {
        return {depth};
    }
    depth.range.aspect = Aspect::Depth;
    stencil.range.aspect = Aspect::Stencil;
    return {depth, stencil};
}

} // namespace fgsim::o3de
