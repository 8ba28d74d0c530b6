// Imports a frame graph of the Raptor engine. The input is one JSON file that lists passes in any order, each with
// named inputs and outputs. It has no list of resources, and does not say which of them enter or leave the frame.
//
// 1. read_graph reads the passes, and groups each pass's inputs and outputs by resource.
// 2. order_passes sorts the passes into execution order.
// 3. convert adds each resource as its most informative slot describes it, and each pass with one use for each
// resource.
// 4. import_unproduced and export_unused_outputs infer the imports and exports.
//
// Example:
//
//   post   inputs: texture "color"   outputs: attachment "final"
//   shade  inputs: texture "sky"     outputs: attachment "color"
//
// The frame runs shade and then post. No pass produces "sky", so it is imported. No pass uses "final", so it is
// exported.
#include "import/raptor/raptor.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "import/raptor/imports_and_exports.hpp"
#include "import/raptor/pass_sorter.hpp"
#include "model/describe.hpp"
#include "support/files.hpp"
#include "yaml/document.hpp"

namespace fgsim::raptor {
namespace {

constexpr Bytes buffer_bytes = Bytes{1} << 20U;
constexpr std::uint32_t shading_rate_tile = 16;

/// Several slots may describe one resource. This picks the most informative slot for each resource.
IdVector<ResourceId, const RaptorSlot*> declarations(const RaptorGraph& graph) {
    IdVector<ResourceId, const RaptorSlot*> best(graph.resources.size(), nullptr);
    IdVector<ResourceId, std::array<bool, 4>> best_rank(graph.resources.size());
    for (const RaptorPass& pass : graph.passes) {
        for (const SlotGroup& group : pass.slot_groups) {
            for (const RaptorSlot& slot : group.slots) {
                const std::array rank{slot.type != RaptorSlotType::Reference, slot.format.has_value(), slot.is_output,
                                      pass.enabled};
                if (best[slot.resource] == nullptr || rank > best_rank[slot.resource]) {
                    best[slot.resource] = &slot;
                    best_rank[slot.resource] = rank;
                }
            }
        }
    }
    return best;
}

void add_resource(FrameDraft& draft, const std::string& name, const RaptorSlot& slot) {
    const ResourceId id = draft.frame().resources.add({.name = name, .format = slot.format, .size = slot.size});
    Resource& resource = draft.frame().resources[id];
    if (slot.type == RaptorSlotType::Buffer) {
        resource = {.name = name, .bytes = buffer_bytes};
        draft.assume(id, describe_bytes(buffer_bytes) + ", as the graph gives no size for a buffer");
    } else if (!slot.format && slot.type == RaptorSlotType::ShadingRate) {
        resource.format = Format::named("r8_uint");
        resource.size = {window.width / shading_rate_tile, window.height / shading_rate_tile};
        draft.assume(id, fmt::format("one r8_uint texel for each {0}x{0} pixels of the window", shading_rate_tile));
    } else {
        if (!slot.format) {
            resource.format = Format::named("rgba8_unorm");
            draft.assume(id, "rgba8_unorm with one mip and one layer, as only the engine's code describes it");
        }
        if (slot.follows_window) {
            draft.assume(fmt::format("the window is {}; textures with no 'resolution' follow it", describe(window)));
        }
    }
    if (slot.external) {
        resource.export_state = assumed_export_state;
        draft.assume(id, "'external' means that the engine samples it outside the graph");
    }
}

std::optional<State> read_state(FrameDraft& draft, PassId id, const SlotGroup& group) {
    const Resource& resource = draft.frame().resources[group.resource];
    const RaptorSlotType type = group.input()->type;
    if (type == RaptorSlotType::Reference) {
        draft.assume(id, fmt::format("its 'reference' input {} is read", quote(resource.name)));
    }
    if (!resource.format && resource.name.find("indirect") != std::string::npos) {
        draft.assume(group.resource, "it is read as indirect arguments, going by its name");
        return State::Indirect;
    }
    if (type == RaptorSlotType::ShadingRate) {
        if (draft.frame().passes[id].type == PassType::Raster) {
            return State::ShadingRate;
        }
        draft.assume(id, fmt::format("it samples {}, as a dispatch has no shading rate", quote(resource.name)));
    }
    return std::nullopt;
}

Use convert_slot_group(FrameDraft& draft, PassId id, const SlotGroup& group) {
    const Resource& resource = draft.frame().resources[group.resource];
    const bool raster = draft.frame().passes[id].type == PassType::Raster;
    const bool attached = std::ranges::count(group.slots, RaptorSlotType::Attachment, &RaptorSlot::type) != 0;
    const RaptorSlot* output = group.output();
    Use use{.resource = group.resource, .access = group.access()};
    if (use.access == Access::Read) {
        use.state = read_state(draft, id, group);
        return use;
    }
    if (raster && attached) {
        use.load = use.access == Access::Write ? output->load : std::nullopt;
    } else if (raster && resource.format && resource.format->is_color() && output->type != RaptorSlotType::Reference) {
        use.state = State::Storage;
        draft.assume(
            id, fmt::format("it writes {} as a storage image, since it is not an attachment", quote(resource.name)));
    }
    if (output == nullptr) {
        draft.assume(id, fmt::format("it changes {}, an 'attachment' input that is not among its outputs",
                                     quote(resource.name)));
    } else if (output->type == RaptorSlotType::Reference) {
        draft.assume("a 'reference' output is changed in place, so it is listed under 'modifies'");
    } else if (group.input() != nullptr) {
        draft.assume(
            id, fmt::format("it changes {} in place, as that is both an input and an output", quote(resource.name)));
    }
    if (output != nullptr && output->format && (output->format != resource.format || output->size != resource.size)) {
        draft.assume(id, fmt::format("{} stays as another pass declares it, where this one says {} at {}",
                                     quote(resource.name), output->format->name(), describe(output->size)));
    }
    return use;
}

void add_pass(FrameDraft& draft, const RaptorPass& source, const OrderedPass& ordered) {
    const PassType type = source.type == RaptorPassType::Graphics ? PassType::Raster : PassType::Compute;
    const PassId id = draft.frame().passes.add({.name = source.name, .type = type, .enabled = source.enabled});
    if (source.type == RaptorPassType::RayTracing) {
        draft.assume(id, "ray tracing runs like a compute pass; the graph does not list its acceleration structures");
    }
    for (const std::string& key : source.unknown_keys) {
        draft.assume(id, fmt::format("the unknown key {} does not matter", quote(key)));
    }
    for (const std::string& assumption : ordered.assumptions) {
        draft.assume(id, assumption);
    }
    for (const SlotGroup& group : source.slot_groups) {
        draft.frame().passes[id].uses.push_back(convert_slot_group(draft, id, group));
    }
}

Imported convert(const RaptorGraph& graph, std::span<const OrderedPass> order, const std::string& path) {
    // The folder is left out, so that the same graph gives the same frame wherever it is.
    FrameDraft draft("the Raptor graph " + quote(file_stem(path)));
    draft.frame().name = graph.name;
    draft.frame().engine = "Raptor";
    draft.assume("all passes run on the graphics queue, and their costs are left to be estimated");
    const auto slots = declarations(graph);
    for (const ResourceId id : graph.resources.ids()) {
        add_resource(draft, graph.resources[id], *slots[id]);
    }
    for (const OrderedPass& pass : order) {
        add_pass(draft, graph.passes[pass.index], pass);
    }
    import_unproduced(draft);
    export_unused_outputs(draft);
    return draft.finish();
}

} // namespace
} // namespace fgsim::raptor

namespace fgsim {

Result<Imported> import_raptor(std::string text, const std::string& path) {
    ReadDiagnostics diagnostics;
    Imported imported;
    if (const auto document = Document::parse(std::move(text), path, diagnostics)) {
        const raptor::RaptorGraph graph = raptor::read_graph(document->root(), diagnostics);
        if (const auto order = diagnostics.has_errors() ? std::nullopt : raptor::order_passes(graph, diagnostics)) {
            imported = raptor::convert(graph, *order, path);
        }
    }
    return diagnostics.result(std::move(imported));
}

} // namespace fgsim
