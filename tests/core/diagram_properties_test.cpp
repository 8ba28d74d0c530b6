#include <map>
#include <set>

#include <doctest/doctest.h>

#include "helpers/random_frame.hpp"
#include "helpers/yaml.hpp"
#include "io/frame/frame_writer.hpp"
#include "report/diagram/diagram.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

/// The names of a writer and a reader.
using Flows = std::set<std::pair<std::string, std::string>>;

/// Follows the last writer of each cell through the passes that run.
Flows flows_of(const Outcome& outcome) {
    Flows flows;
    const auto& cells = outcome.analysis->flow.current;
    for (const CellId cell : cells.ids()) {
        std::string writer;
        for (const CellUse& use : cells[cell]) {
            const std::string& name = outcome.frame.passes[use.pass].name;
            if (outcome.run->timing.passes[use.pass] && use.needs_contents && !writer.empty()) {
                flows.emplace(writer, name);
            }
            writer = use.writes ? name : writer;
        }
    }
    return flows;
}

/// Whether a chain of arrows that carry data leads from one node to the other, without the arrow `skipped`.
bool data_reaches(const Diagram& diagram, NodeId from, NodeId to, const DiagramEdge* skipped = nullptr) {
    std::set<NodeId> seen;
    for (std::vector<NodeId> pending{from}; !pending.empty();) {
        const NodeId node = pending.back();
        pending.pop_back();
        for (const DiagramEdge& edge : diagram.edges) {
            if (edge.from == node && &edge != skipped && carries_data(edge) && seen.insert(edge.to).second) {
                pending.push_back(edge.to);
            }
        }
    }
    return seen.contains(to);
}

void check_data_flow(const Outcome& outcome, const Flows& flows, const DiagramOptions& options) {
    INFO("resources ", options.resources, ", focus ", options.focus.size());
    const Diagram diagram = make_diagram(outcome, options);
    std::map<std::string, NodeId> passes;
    for (const NodeId id : diagram.nodes.ids()) {
        if (!is_resource(diagram.nodes[id])) {
            passes.emplace(diagram.nodes[id].title, id);
        }
    }
    for (const auto& [writer, reader] : flows) {
        if (options.focus.empty() || (passes.contains(writer) && passes.contains(reader))) {
            INFO(writer, " to ", reader);
            REQUIRE(data_reaches(diagram, passes.at(writer), passes.at(reader)));
        }
    }
    for (const DiagramEdge& edge : diagram.edges) {
        if (edge.kind == EdgeKind::Data || edge.kind == EdgeKind::Order || edge.kind == EdgeKind::Fence) {
            REQUIRE(carries_data(edge) ==
                    flows.contains({diagram.nodes[edge.from].title, diagram.nodes[edge.to].title}));
        }
        if (edge.kind == EdgeKind::Data && options.focus.empty()) {
            REQUIRE_FALSE(data_reaches(diagram, edge.from, edge.to, &edge));
        }
    }
}

} // namespace

TEST_CASE("in every view, arrows that carry data lead from each writer to its readers, and no other arrow claims to") {
    std::size_t flow_count = 0;
    for (std::uint64_t seed = 0; seed < seeds(300); ++seed) {
        const std::string frame = frame_to_yaml(random_frame(seed, {.exact_uses = seed % 2 == 0}));
        INFO("seed ", seed, "\n", frame);
        const Outcome outcome = check(frame, {.cull = seed % 3 != 0});
        REQUIRE(outcome.run);
        const Flows flows = flows_of(outcome);
        flow_count += flows.size();
        const PassId focus(seed % outcome.frame.passes.size());
        for (const bool resources : {false, true}) {
            check_data_flow(outcome, flows, {.resources = resources});
            if (outcome.frame.passes[focus].enabled) {
                check_data_flow(outcome, flows,
                                {.resources = resources, .focus = {focus}, .depth = seed % 4 == 0 ? 2U : 1U});
            }
        }
    }
    CHECK(flow_count > seeds(300) * 3);
}
