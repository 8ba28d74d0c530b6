#pragma once

#include <limits>
#include <vector>

#include "graph/digraph.hpp"

// Graph algorithms on a `JaggedArray` that lists the edges leaving each vertex. Boost.Graph does the traversals.
// `target_of` gives the vertex that an edge leads to, and can be left out where the edges are themselves vertex ids.
namespace fgsim {

/// The distance of a vertex that no path reaches.
inline constexpr std::uint32_t unreachable_distance = std::numeric_limits<std::uint32_t>::max();

namespace untyped {

struct OutEdge {
    std::uint32_t source = 0;
    std::uint32_t index = 0;

    bool operator==(const OutEdge&) const = default;
};

std::vector<OutEdge> breadth_first_tree(const Digraph& graph, std::span<const std::uint32_t> roots);
std::vector<std::uint32_t> shortest_distances(const Digraph& graph, std::span<const std::uint32_t> roots,
                                              const std::function<std::uint32_t(std::uint32_t edge)>& length_of);
std::vector<std::uint32_t> strong_components(const Digraph& graph);
/// Each vertex comes after all those that its edges lead to. The graph must have no cycle.
std::vector<std::uint32_t> reverse_topological_order(const Digraph& graph);

template <class Vertex>
std::vector<std::uint32_t> indices_of(const std::vector<Vertex>& vertices) {
    std::vector<std::uint32_t> indices;
    indices.reserve(vertices.size());
    for (const Vertex vertex : vertices) {
        indices.push_back(vertex.index());
    }
    return indices;
}

template <class Vertex>
IdVector<Vertex, std::uint32_t> by_vertex(const std::vector<std::uint32_t>& values) {
    IdVector<Vertex, std::uint32_t> result(values.size());
    std::copy(values.begin(), values.end(), result.begin());
    return result;
}

} // namespace untyped

/// The edge by which a search first reaches a vertex.
template <class Vertex, class Edge>
struct TreeEdge {
    Vertex source;
    Edge edge;
};

/// Breadth-first search from all of `roots`, which must be distinct. It gives one edge for each other vertex that it
/// reaches, nearest first. Following these edges backward gives a shortest path from a root.
template <class Vertex, class Edge, class TargetOf = std::identity>
std::vector<TreeEdge<Vertex, Edge>> breadth_first_tree(const JaggedArray<Vertex, Edge>& graph,
                                                       const std::vector<Vertex>& roots, TargetOf target_of = {}) {
    std::vector<TreeEdge<Vertex, Edge>> tree;
    for (const untyped::OutEdge edge : untyped::breadth_first_tree({graph, target_of}, untyped::indices_of(roots))) {
        tree.push_back({Vertex(edge.source), graph.values()[edge.index]});
    }
    return tree;
}

/// Dijkstra's algorithm: each vertex's distance from the nearest of `roots`, or `unreachable_distance`.
template <class Vertex, class Edge, class TargetOf, class LengthOf>
IdVector<Vertex, std::uint32_t> shortest_distances(const JaggedArray<Vertex, Edge>& graph,
                                                   const std::vector<Vertex>& roots, TargetOf target_of,
                                                   LengthOf length_of) {
    return untyped::by_vertex<Vertex>(
        untyped::shortest_distances({graph, target_of}, untyped::indices_of(roots),
                                    [&](std::uint32_t edge) { return length_of(graph.values()[edge]); }));
}

/// Tarjan's algorithm: a number for each vertex, which two vertices share if they are on a common cycle.
template <class Vertex, class Edge, class TargetOf = std::identity>
IdVector<Vertex, std::uint32_t> strong_components(const JaggedArray<Vertex, Edge>& graph, TargetOf target_of = {}) {
    return untyped::by_vertex<Vertex>(untyped::strong_components({graph, target_of}));
}

/// The longest path that starts at one vertex.
template <class Vertex, class Weight>
struct LongestPath {
    /// The sum of the weights of the path's vertices, the first included.
    Weight length{};
    /// The path's second vertex, which is invalid if no edge leaves the first. Of equal paths, the first edge wins.
    Vertex next;
};

/// The longest path from each vertex of a graph with no cycle, by dynamic programming in reverse topological order.
/// With edges A -> B and A -> C and the weights A = 1, B = 5 and C = 2, A's path has the length 6 and goes on to B.
template <class Vertex, class Edge, class WeightOf, class TargetOf = std::identity>
auto longest_paths(const JaggedArray<Vertex, Edge>& graph, WeightOf weight_of, TargetOf target_of = {}) {
    IdVector<Vertex, LongestPath<Vertex, std::invoke_result_t<WeightOf, Vertex>>> paths(graph.size());
    for (const std::uint32_t index : untyped::reverse_topological_order({graph, target_of})) {
        const Vertex vertex(index);
        auto& path = paths[vertex];
        for (const Edge& edge : graph[vertex]) {
            const Vertex target = std::invoke(target_of, edge);
            if (!path.next.valid() || paths[target].length > path.length) {
                path = {paths[target].length, target};
            }
        }
        path.length += weight_of(vertex);
    }
    return paths;
}

/// The number of edges on the longest path from each vertex of a graph with no cycle. Where edges lead from a pass to
/// those that it depends on, that is the earliest dependency level at which the pass can run.
template <class Vertex, class Edge, class TargetOf = std::identity>
IdVector<Vertex, std::uint32_t> longest_path_edges(const JaggedArray<Vertex, Edge>& graph, TargetOf target_of = {}) {
    IdVector<Vertex, std::uint32_t> counts;
    counts.reserve(graph.size());
    for (const auto& path : longest_paths(graph, [](Vertex) { return std::uint32_t{1}; }, target_of)) {
        counts.add(path.length - 1);
    }
    return counts;
}

} // namespace fgsim
