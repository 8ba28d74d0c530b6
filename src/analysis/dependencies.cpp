// Builds the dependency graph of the passes that run, and orders it topologically.
//
// The uses of each cell give the three classic data dependencies. If A writes a cell, B and C read it, and D overwrites
// it, then B and C depend on A (read after write), D depends on B and C (write after read), and D depends on A (write
// after write). B and C do not depend on each other. Each `after` key adds one more edge.
//
// Pinned passes divide the list of passes into sections. Each pass depends on the pinned pass that starts its section,
// and the pinned pass that ends the section depends on it.
//
// A pass that reads an attachment and gives it a `store` counts as a writer here, because the store writes the memory.
#include "analysis/dependencies.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>

namespace fgsim {
namespace {

using DependencyEdges = std::vector<std::pair<PassId, Dependency>>;

void add_cell_edges(DependencyEdges& edges, ResourceId resource, std::span<const CellUse> uses,
                    const PassSet& running) {
    PassId writer;
    std::size_t readers_from = 0;
    for (std::size_t index = 0; index < uses.size(); ++index) {
        const CellUse& use = uses[index];
        if (!running[use.pass]) {
            continue;
        }
        if (writer.valid()) {
            const auto kind = use.needs_contents ? DependencyKind::ReadAfterWrite : DependencyKind::WriteAfterWrite;
            edges.push_back({use.pass, {writer, kind, resource}});
        }
        if (use.writes_memory()) {
            for (const CellUse& reader : uses.subspan(readers_from, index - readers_from)) {
                if (running[reader.pass]) {
                    edges.push_back({use.pass, {reader.pass, DependencyKind::WriteAfterRead, resource}});
                }
            }
            writer = use.pass;
            readers_from = index + 1;
        }
    }
}

} // namespace

PassSet live_passes(const Analysis& analysis) {
    PassSet result;
    for (const PassFacts& facts : analysis.passes) {
        result.add(facts.liveness.live());
    }
    return result;
}

PassSet enabled_passes(const Frame& frame) {
    PassSet result;
    for (const Pass& pass : frame.passes) {
        result.add(pass.enabled);
    }
    return result;
}

std::vector<PassPair> pinned_orderings(const Frame& frame, const PassSet& running) {
    if (std::ranges::none_of(frame.passes, &Pass::pinned)) {
        return {};
    }
    std::vector<PassPair> pairs;
    PassId last_pin;
    std::vector<PassId> section;
    for (const PassId pass : frame.passes.ids()) {
        if (!running[pass]) {
            continue;
        }
        const bool pinned = frame.passes[pass].pinned;
        if (last_pin.valid() && (!pinned || section.empty())) {
            pairs.push_back({last_pin, pass});
        }
        if (pinned) {
            for (const PassId above : section) {
                pairs.push_back({above, pass});
            }
            section.clear();
            last_pin = pass;
        } else {
            section.push_back(pass);
        }
    }
    return pairs;
}

Dependencies find_dependencies(const Frame& frame, const DataFlow& flow, const PassSet& running) {
    DependencyEdges edges;
    edges.reserve(flow.current.total());
    for (const ResourceId resource : frame.resources.ids()) {
        for (const CellId cell : flow.partition.cells(resource)) {
            add_cell_edges(edges, resource, flow.current[cell], running);
        }
    }
    for (const PassId pass : frame.passes.ids()) {
        for (const After& after : frame.passes[pass].after) {
            if (running[pass] && running[after.pass]) {
                edges.push_back({pass, {after.pass, DependencyKind::After, {}}});
            }
        }
    }
    for (const auto& [earlier, later] : pinned_orderings(frame, running)) {
        edges.push_back({later, {earlier, DependencyKind::Pinned, {}}});
    }

    Dependencies all(frame.passes.size(), edges);
    Dependencies distinct;
    for (const PassId pass : all.ids()) {
        const std::span<Dependency> list = all[pass];
        std::ranges::sort(list, {},
                          [](const Dependency& each) { return std::tuple(each.pass, each.kind, each.resource); });
        for (std::size_t index = 0; index < list.size(); ++index) {
            if (index == 0 || list[index - 1].pass != list[index].pass) {
                distinct.push(list[index]);
            }
        }
        distinct.close();
    }
    return distinct;
}

/// Kahn's algorithm, with the ready pass that is first in the file always taken next.
std::vector<PassId> declared_order(const Dependencies& dependencies, const PassSet& running) {
    std::vector<std::pair<PassId, PassId>> edges;
    edges.reserve(dependencies.total());
    IdVector<PassId, std::size_t> missing(running.size());
    for (const PassId pass : dependencies.ids()) {
        missing[pass] = dependencies[pass].size();
        for (const Dependency& dependency : dependencies[pass]) {
            edges.emplace_back(dependency.pass, pass);
        }
    }
    const JaggedArray<PassId, PassId> successors(running.size(), edges);

    std::vector<PassId> order;
    std::priority_queue<PassId, std::vector<PassId>, std::greater<>> ready;
    for (const PassId next : running.ids()) {
        if (running[next] && missing[next] == 0) {
            ready.push(next);
        }
        while (!ready.empty()) {
            order.push_back(ready.top());
            ready.pop();
            for (const PassId successor : successors[order.back()]) {
                if (--missing[successor] == 0 && successor < next) {
                    ready.push(successor);
                }
            }
        }
    }
    return order;
}

} // namespace fgsim
