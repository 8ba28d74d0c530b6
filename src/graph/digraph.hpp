#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "support/jagged_array.hpp"

namespace fgsim {

/// A view of a `JaggedArray` as a directed graph: each key is a vertex, and each value is an edge that leaves it. It
/// copies nothing. It hides the array's types, so that Boost.Graph is compiled once, in graph_algorithms.cpp.
///
/// Vertices and edges are plain indices here. graph_algorithms.hpp gives callers their typed ids back.
class Digraph {
public:
    /// `target_of` gives the vertex that an edge leads to. The array must outlive the view.
    template <class Vertex, class Edge, class TargetOf>
    Digraph(const JaggedArray<Vertex, Edge>& edges, TargetOf target_of)
        : first_edges_(edges.starts()), target_([values = edges.values().data(), target_of](std::uint32_t edge) {
              return std::invoke(target_of, values[edge]).index();
          }) {}

    std::uint32_t vertex_count() const { return static_cast<std::uint32_t>(first_edges_.size() - 1); }
    /// The edges that leave a vertex run from its first edge up to the next vertex's first edge.
    std::uint32_t first_edge(std::uint32_t vertex) const { return first_edges_[vertex]; }
    std::uint32_t target(std::uint32_t edge) const { return target_(edge); }

private:
    std::span<const std::uint32_t> first_edges_;
    std::function<std::uint32_t(std::uint32_t)> target_;
};

} // namespace fgsim
