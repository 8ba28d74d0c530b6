#include "import/ue4/ue4_log.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "analysis/dependencies.hpp"
#include "import/draft.hpp"
#include "import/ue4/log.hpp"
#include "import/unique_names.hpp"
#include "model/describe.hpp"
#include "support/files.hpp"
#include "support/utf8.hpp"
#include "yaml/encoding.hpp"

namespace fgsim {
namespace ue4 {
namespace {

class Converter {
public:
    Converter(Draft& draft, DiagnosticCollector& collector) : draft_(draft), collector_(collector) {}

    void add(const Graph& graph) {
        textures_.clear();
        shown_consumers_.clear();
        std::map<std::uint32_t, PassId> places;
        for (const GraphNode& node : graph.nodes) {
            places.emplace(node.number, PassId(places.size()));
        }
        Dependencies dependencies;
        for (const GraphNode& node : graph.nodes) {
            for (const Input& input : node.inputs) {
                shown_consumers_[input.from].push_back(&node);
                if (places.contains(input.from.node)) {
                    dependencies.push({places.at(input.from.node)});
                }
            }
            dependencies.close();
        }
        // The engine prints a node after its inputs, but an excerpt may have been pieced together.
        PassSet placed(graph.nodes.size());
        for (const PassId id : declared_order(dependencies, PassSet(graph.nodes.size(), true))) {
            add_node(graph, graph.nodes[id.index()]);
            placed[id] = true;
        }
        if (const auto stuck = std::find(placed.begin(), placed.end(), false); stuck != placed.end()) {
            const GraphNode& node = graph.nodes[stuck - placed.begin()];
            collector_.report(Code::Cycle, node.location,
                              fmt::format("the inputs of {} lead into a loop", quote(node.name)),
                              "import one graph at a time, as the engine printed it");
        }
    }

private:
    Resource& resource(ResourceId id) { return draft_.frame().resources[id]; }

    static Extent likely_size(const GraphNode& node) {
        const auto sized = std::ranges::find_if(
            node.outputs, [](const auto& entry) { return entry.second.texture.format.has_value(); });
        return sized != node.outputs.end() ? Extent{sized->second.texture.size.width, sized->second.texture.size.height}
                                           : Extent{1920, 1080};
    }

    ResourceId add_texture(Socket socket, const Output& output, const std::string& node_name, Extent likely) {
        Resource texture = output.texture;
        texture.name = resource_names_.take(!texture.name.empty()
                                                ? texture.name
                                                : (node_name.empty() ? fmt::format("Node{}", socket.node) : node_name));
        const ResourceId id = textures_[socket] = draft_.frame().resources.add(std::move(texture));
        if (!resource(id).format) {
            resource(id).format = Format::named("rgba16_float");
            resource(id).size = resource(id).size == Extent() ? likely : resource(id).size;
            draft_.assume(
                id, fmt::format("rgba16_float at {}, as the log {}", describe(resource(id).size),
                                output.unread.empty() ? "does not describe it" : "has only " + quote(output.unread)));
        }
        return id;
    }

    /// The outputs that it shows, and those that other nodes only refer to.
    std::map<std::uint32_t, Output> outputs_of(const GraphNode& node) const {
        std::map<std::uint32_t, Output> outputs = node.outputs;
        for (auto used = shown_consumers_.lower_bound({node.number, 0});
             used != shown_consumers_.end() && used->first.node == node.number; ++used) {
            outputs.try_emplace(used->first.output);
        }
        return outputs;
    }

    std::size_t shown_consumers(Socket socket) const {
        return shown_consumers_.contains(socket) ? shown_consumers_.at(socket).size() : 0;
    }

    void add_node(const Graph& graph, const GraphNode& node) {
        const auto outputs = outputs_of(node);
        if (!node.has_input_slots && !outputs.empty()) {
            for (const auto& [slot, output] : outputs) {
                const ResourceId id = add_texture({node.number, slot}, output, node.name, likely_size(node));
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
                                       .scope = graph.name});
        if (node.number == ~0U) {
            draft_.assume(id, "the excerpt starts in the middle of this node");
        }
        if (compute || outputs.empty()) {
            draft_.assume(id, compute ? "a compute pass, as it writes a UAV that is no render target"
                                      : "it has a side effect, as the log shows no output");
        }
        add_reads(id, node);
        const bool is_end = std::ranges::none_of(outputs, [&](const auto& entry) {
            return shown_consumers({node.number, entry.first}) != 0 || entry.second.consumers.value_or(0) != 0;
        });
        for (const auto& [slot, output] : outputs) {
            const ResourceId texture = add_texture({node.number, slot}, output, node.name, likely_size(node));
            draft_.frame().passes[id].uses.push_back({texture, Access::Write});
            if (const std::size_t shown = shown_consumers({node.number, slot});
                is_end || output.consumers.value_or(0) > shown) {
                resource(texture).export_state = State::SrvGraphics;
                draft_.assume(texture,
                              is_end
                                  ? "it is a result of the graph, as no node uses this one"
                                  : fmt::format("it is sampled outside the graph, as 'Dep' is {} and the log shows {}",
                                                *output.consumers, pluralize(shown, "consumer")));
            }
        }
    }

    void add_reads(PassId id, const GraphNode& node) {
        std::set<Socket> read;
        for (const Input& input : node.inputs) {
            if (!textures_.contains(input.from)) {
                const ResourceId texture = add_texture(input.from, {}, input.node_name, likely_size(node));
                resource(texture).import_state = State::SrvGraphics;
                draft_.assume(texture,
                              fmt::format("it is imported, as the log does not show Node#{}", input.from.node));
            }
            if (read.insert(input.from).second) {
                draft_.frame().passes[id].uses.push_back({textures_.at(input.from), Access::Read});
            }
        }
    }

    Draft& draft_;
    DiagnosticCollector& collector_;
    UniqueNames pass_names_{'.'};
    UniqueNames resource_names_{'.'};
    std::map<Socket, ResourceId> textures_;
    std::map<Socket, std::vector<const GraphNode*>> shown_consumers_;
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
    const std::vector<ue4::Graph> graphs = ue4::read_log(source, collector);
    if (graphs.empty() && !collector.has_errors()) {
        collector.report(Code::Syntax, {source, 1, 1}, "the file has no line such as Node#4 'Name'",
                         "run r.CompositionGraphDebug in Unreal Engine 4's console, and save the log");
    }
    Draft draft("a composition graph log of Unreal Engine 4");
    draft.frame().name = repair_utf8(file_stem(path));
    ue4::Converter converter(draft, collector);
    for (const ue4::Graph& graph : graphs) {
        converter.add(graph);
    }
    std::ranges::move(collector.take(), std::back_inserter(diagnostics));
    return {has_errors(diagnostics) ? std::nullopt : std::optional(draft.finish()), std::move(diagnostics)};
}

} // namespace fgsim
