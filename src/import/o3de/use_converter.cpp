#include "import/o3de/use_converter.hpp"

#include <limits>

#include "import/o3de/engine.hpp"
#include "support/text.hpp"

namespace fgsim::o3de {
namespace {

enum class Load : std::uint8_t { Load, Clear, DontCare, None };
enum class Store : std::uint8_t { Store, DontCare, None };

/// Nothing where the frame's default is right.
std::optional<State> state_of(const Slot& slot) {
    const bool input = slot.type == SlotType::Input;
    switch (slot.usage) {
    case Usage::RenderTarget:
        if (input && is_resolve_pass(*slot.owner)) {
            return State::ResolveSrc;
        }
        return std::nullopt;
    case Usage::DepthStencil: return input ? std::optional(State::DepthRead) : std::nullopt;
    case Usage::Resolve: return State::ResolveDst;
    case Usage::Predication:
    case Usage::Indirect: return State::Indirect;
    case Usage::SubpassInput: return State::InputAttachment;
    case Usage::InputAssembly: return State::Vertex;
    case Usage::ShadingRate: return State::ShadingRate;
    case Usage::Shader:
        if (!input && builds_acceleration_structure(*slot.owner)) {
            return State::AccelWrite;
        }
        return input || type_of(*slot.owner) == PassType::Compute ? std::nullopt : std::optional(State::Storage);
    case Usage::Copy:
    case Usage::Uninitialized: break;
    }
    return std::nullopt;
}

/// As in the engine, a view that reaches past the end stops there.
std::optional<IndexRange> slices(const Object& view, const std::string& key, std::uint32_t count) {
    constexpr std::uint32_t most = std::numeric_limits<std::uint32_t>::max();
    const std::uint32_t first = view.number(key + "Min", 0, most).value_or(0);
    const std::uint32_t last = std::max(first, std::min(view.number(key + "Max", 0, most).value_or(most), count - 1));
    return first == 0 && last == count - 1 ? std::nullopt : std::optional(IndexRange{first, last});
}

Subresources range_of(const Slot& slot, const Resource& resource) {
    if (!resource.format) {
        return {};
    }
    const Object view = slot.source.object("ImageViewDesc");
    Subresources range{slices(view, "MipSlice", resource.mips), slices(view, "ArraySlice", resource.layers)};
    if (range.mips && (slot.usage == Usage::RenderTarget || slot.usage == Usage::DepthStencil)) {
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

Use with_actions(Use use, const Slot& slot, bool stencil) {
    const Object actions = slot.source.object("LoadStoreAction");
    const Load load = actions.keyword(stencil ? "LoadActionStencil" : "LoadAction",
                                      {"Load", "Clear", "DontCare", "None"}, Load::Load);
    const Store store =
        actions.keyword(stencil ? "StoreActionStencil" : "StoreAction", {"Store", "DontCare", "None"}, Store::Store);
    if (slot.type == SlotType::Input && (slot.usage != Usage::RenderTarget || use.state)) {
        return use;
    }
    const bool target = slot.usage == Usage::RenderTarget || slot.usage == Usage::DepthStencil;
    const bool replaces = load == Load::Clear || slot.usage == Usage::Resolve || slot.usage == Usage::Copy ||
                          (load == Load::DontCare && (target || slot.type == SlotType::Output));
    use.access = replaces ? Access::Write : Access::Modify;
    if (target && load == Load::Clear) {
        use.load = LoadOp::Clear;
    }
    if (target && store == Store::DontCare) {
        use.store = StoreOp::DontCare;
    }
    return use;
}

} // namespace

std::vector<Use> uses_of(const Slot& slot, ResourceId id, const Resource& resource) {
    const Use base{
        .resource = id, .state = state_of(slot), .range = range_of(slot, resource), .previous = slot.previous};
    Use depth = with_actions(base, slot, base.range.aspect == Aspect::Stencil);
    if (slot.usage != Usage::DepthStencil || base.range.aspect || !resource.format || !resource.format->has_stencil()) {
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
