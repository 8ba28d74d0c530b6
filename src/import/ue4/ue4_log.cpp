// Imports Unreal Engine 4's post-processing graphs. The input is a log with the output of r.CompositionGraphDebug,
// which prints each node of a composition graph with its inputs and outputs.
//
// 1. read_log picks the graphs' lines out of the log, and parses them into nodes.
// 2. CompositionGraphConverter visits each graph's nodes in topological order. A node with outputs and no input slots
//    becomes imported textures. Any other node becomes a pass that reads its inputs and writes its outputs.
// 3. An output is exported if nothing uses its node, or if its "Dep" count is more than the consumers in the log.
//
// Example:
//
//   Node#1 'Input'
//     ePId_Output0 (2D 1280x720 PF_FloatRGBA RT) SceneColor Dep: 1
//   Node#2 'Tonemap'
//     ePId_Input0: Node#1 @ ePId_Output0 'Input'
//     ePId_Output0 (2D 1280x720 PF_B8G8R8A8 RT) Final Dep: 0
//
// The frame has one raster pass, Tonemap, which reads the import SceneColor and writes the export Final.
#include "import/ue4/ue4_log.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "analysis/dependencies.hpp"
#include "import/frame_draft.hpp"
#include "import/ue4/log_reader.hpp"
#include "import/unique_names.hpp"
#include "model/describe.hpp"
#include "support/files.hpp"
#include "support/utf8.hpp"
#include "yaml/encoding.hpp"

namespace fgsim {
namespace ue4 {
namespace {

/// Adds composition graphs to the frame, one after another.
class CompositionGraphConverter {
public:
    CompositionGraphConverter(FrameDraft& draft, DiagnosticCollector& collector)
        : draft_(draft), collector_(collector) {}

    void add(const CompositionGraph& graph) {
        textures_.clear();
        shown_consumers_.clear();
        std::map<std::uint32_t, PassId> indices;
        for (const CompositionNode& node : graph.nodes) {
            indices.emplace(node.number, PassId(indices.size()));
        }
        Dependencies dependencies;
        for (const CompositionNode& node : graph.nodes) {
            for (const NodeInput& input : node.inputs) {
                shown_consumers_[input.from].push_back(&node);
                if (indices.contains(input.from.node)) {
                    dependencies.push({indices.at(input.from.node)});
                }
            }
            dependencies.close();
        }
        // Add the nodes in topological order. The engine prints a node after its inputs, but an excerpt may have been
        // pieced together in another order.
        PassSet added(graph.nodes.size());
        for (const PassId id : declared_order(dependencies, PassSet(graph.nodes.size(), true))) {
            add_node(graph, graph.nodes[id.index()]);
            added[id] = true;
        }
        if (const auto left_out = std::find(added.begin(), added.end(), false); left_out != added.end()) {
            const CompositionNode& node = graph.nodes[left_out - added.begin()];
            collector_.report(Code::Cycle, node.location,
                              fmt::format("the inputs of {} lead into a cycle", quote(node.name)),
                              "import one graph at a time, as the engine printed it");
        }
    }

private:
    Resource& resource(ResourceId id) { return draft_.frame().resources[id]; }

    static Extent guess_size(const CompositionNode& node) {
        const auto sized = std::ranges::find_if(
            node.outputs, [](const auto& entry) { return entry.second.texture.format.has_value(); });
        return sized != node.outputs.end() ? Extent{sized->second.texture.size.width, sized->second.texture.size.height}
                                           : Extent{1920, 1080};
    }

    ResourceId add_texture(NodeOutputId output_id, const NodeOutput& output, const std::string& node_name,
                           Extent fallback_size) {
        Resource texture = output.texture;
        texture.name = resource_names_.take(
            !texture.name.empty() ? texture.name
                                  : (node_name.empty() ? fmt::format("Node{}", output_id.node) : node_name));
        const ResourceId id = textures_[output_id] = draft_.frame().resources.add(std::move(texture));
        if (!resource(id).format) {
            resource(id).format = Format::named("rgba16_float");
            resource(id).size = resource(id).size == Extent() ? fallback_size : resource(id).size;
            draft_.assume(id, fmt::format("rgba16_float at {}, as the log {}", describe(resource(id).size),
                                          output.description.empty() ? "does not describe it"
                                                                     : "has only " + quote(output.description)));
        }
        return id;
    }

    /// Returns the outputs that the log lists for the node, and those that only other nodes' inputs mention.
    std::map<std::uint32_t, NodeOutput> outputs_of(const CompositionNode& node) const {
        std::map<std::uint32_t, NodeOutput> outputs = node.outputs;
        for (auto used = shown_consumers_.lower_bound({node.number, 0});
             used != shown_consumers_.end() && used->first.node == node.number; ++used) {
            outputs.try_emplace(used->first.output);
        }
        return outputs;
    }

    std::size_t shown_consumers(NodeOutputId output_id) const {
        return shown_consumers_.contains(output_id) ? shown_consumers_.at(output_id).size() : 0;
    }

    void add_node(const CompositionGraph& graph, const CompositionNode& node) {
        const auto outputs = outputs_of(node);
        if (!node.has_input_slots && !outputs.empty()) {
            for (const auto& [slot, output] : outputs) {
                const ResourceId id = add_texture({node.number, slot}, output, node.name, guess_size(node));
                resource(id).import_state = State::SrvGraphics;
                resource(id).optional = shown_consumers({node.number, slot}) == 0;
                draft_.assume("a node with no input is a texture that arrives ready to be sampled");
            }
            return;
        }
        const bool compute = std::ranges::any_of(outputs, [](const auto& entry) { return entry.second.only_uav; });
        const PassId id =
            draft_.frame().passes.add({.name = pass_names_.take(node.name.empty() ? "Unnamed" : node.name),
                                       .type = compute ? PassType::Compute : PassType::Raster,
                                       .side_effect = outputs.empty(),
                                       .scope = graph.name,
                                       .pinned = outputs.empty()});
        if (node.number == unknown_node_number) {
            draft_.assume(id, "the excerpt starts in the middle of this node");
        }
        if (compute || outputs.empty()) {
            draft_.assume(id, compute ? "a compute pass, as it writes a UAV that is not a render target"
                                      : "it has a side effect and is pinned, as the log shows no output");
        }
        add_reads(id, node);
        const bool is_final = std::ranges::none_of(outputs, [&](const auto& entry) {
            return shown_consumers({node.number, entry.first}) != 0 || entry.second.consumers.value_or(0) != 0;
        });
        for (const auto& [slot, output] : outputs) {
            const ResourceId texture = add_texture({node.number, slot}, output, node.name, guess_size(node));
            draft_.frame().passes[id].uses.push_back({texture, Access::Write});
            if (const std::size_t shown = shown_consumers({node.number, slot});
                is_final || output.consumers.value_or(0) > shown) {
                resource(texture).export_state = State::SrvGraphics;
                draft_.assume(texture,
                              is_final
                                  ? "it is a result of the graph, as no other node uses its node's outputs"
                                  : fmt::format("it is sampled outside the graph, as 'Dep' is {} and the log shows {}",
                                                *output.consumers, pluralize(shown, "consumer")));
            }
        }
    }

    void add_reads(PassId id, const CompositionNode& node) {
        std::set<NodeOutputId> read;
        for (const NodeInput& input : node.inputs) {
            if (!textures_.contains(input.from)) {
                const ResourceId texture = add_texture(input.from, {}, input.node_name, guess_size(node));
                resource(texture).import_state = State::SrvGraphics;
                draft_.assume(texture,
                              fmt::format("it is imported, as the log does not show Node#{}", input.from.node));
            }
            if (read.insert(input.from).second) {
                draft_.frame().passes[id].uses.push_back({textures_.at(input.from), Access::Read});
            }
        }
    }

    FrameDraft& draft_;
    DiagnosticCollector& collector_;
    UniqueNames pass_names_{'.'};
    UniqueNames resource_names_{'.'};
    std::map<NodeOutputId, ResourceId> textures_;
    std::map<NodeOutputId, std::vector<const CompositionNode*>> shown_consumers_;
};

} // namespace
} // namespace ue4

Result<Imported> import_ue4_log(std::string text, const std::string& path) {
    ReadDiagnostics read_errors;
    const std::shared_ptr<const Source> source = decode_source(std::move(text), path, read_errors);
    Diagnostics diagnostics = read_errors.take();
    if (!source) {
        return {.diagnostics = std::move(diagnostics)};
    }
    DiagnosticCollector collector;
    const std::vector<ue4::CompositionGraph> graphs = ue4::read_log(source, collector);
    if (graphs.empty() && !collector.has_errors()) {
        collector.report(Code::Syntax, {source, 1, 1}, "the file has no line such as Node#4 'Name'",
                         "run r.CompositionGraphDebug in Unreal Engine 4's console, and save the log");
    }
    FrameDraft draft("a composition graph log of Unreal Engine 4");
    draft.frame().name = repair_utf8(file_stem(path));
    draft.frame().engine = "Unreal Engine 4";
    ue4::CompositionGraphConverter converter(draft, collector);
    for (const ue4::CompositionGraph& graph : graphs) {
        converter.add(graph);
    }
    std::ranges::move(collector.take(), std::back_inserter(diagnostics));
    return {has_errors(diagnostics) ? std::nullopt : std::optional(draft.finish()), std::move(diagnostics)};
}

} // namespace fgsim
