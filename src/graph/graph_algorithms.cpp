// Adapts `Digraph` to Boost.Graph's IncidenceGraph and VertexListGraph concepts, and calls its algorithms.
#include "graph/graph_algorithms.hpp"

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/graph/topological_sort.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/transform_iterator.hpp>
#include <boost/property_map/function_property_map.hpp>

namespace fgsim::untyped {
namespace {

using VertexIndex = std::uint32_t;
using IndexIterator = boost::counting_iterator<std::uint32_t>;
using IndexMap = boost::typed_identity_property_map<VertexIndex>;

struct EdgeFrom {
    VertexIndex source = 0;

    OutEdge operator()(std::uint32_t index) const { return {source, index}; }
};

struct TraversalCategory : boost::incidence_graph_tag, boost::vertex_list_graph_tag {};

struct BoostGraph {
    using vertex_descriptor = VertexIndex;
    using edge_descriptor = OutEdge;
    using directed_category = boost::directed_tag;
    using edge_parallel_category = boost::allow_parallel_edge_tag;
    using traversal_category = TraversalCategory;
    using vertex_iterator = IndexIterator;
    using out_edge_iterator = boost::transform_iterator<EdgeFrom, IndexIterator>;
    using vertices_size_type = std::uint32_t;
    using degree_size_type = std::uint32_t;

    const Digraph* view = nullptr;

    static VertexIndex null_vertex() { return std::numeric_limits<VertexIndex>::max(); }

    friend std::uint32_t num_vertices(BoostGraph graph) { return graph.view->vertex_count(); }
    friend std::pair<IndexIterator, IndexIterator> vertices(BoostGraph graph) { return {0, num_vertices(graph)}; }
    friend VertexIndex source(OutEdge edge, BoostGraph /*graph*/) { return edge.source; }
    friend VertexIndex target(OutEdge edge, BoostGraph graph) { return graph.view->target(edge.index); }
    friend std::uint32_t out_degree(VertexIndex vertex, BoostGraph graph) {
        return graph.view->first_edge(vertex + 1) - graph.view->first_edge(vertex);
    }
    friend std::pair<out_edge_iterator, out_edge_iterator> out_edges(VertexIndex vertex, BoostGraph graph) {
        return {{graph.view->first_edge(vertex), {vertex}}, {graph.view->first_edge(vertex + 1), {vertex}}};
    }
};

class TreeRecorder : public boost::default_bfs_visitor {
public:
    explicit TreeRecorder(std::vector<OutEdge>& tree) : tree_(&tree) {}

    void tree_edge(OutEdge edge, BoostGraph /*graph*/) const { tree_->push_back(edge); }

private:
    std::vector<OutEdge>* tree_;
};

/// The marks that a search leaves on vertices, all "not visited" at first.
std::vector<boost::default_color_type> unvisited(const Digraph& graph) {
    return std::vector(graph.vertex_count(), boost::white_color);
}

/// Whether `compare(target, source)` holds for every edge.
template <class Compare>
bool all_edges(const Digraph& graph, Compare compare) {
    for (VertexIndex source = 0; source < graph.vertex_count(); ++source) {
        for (std::uint32_t edge = graph.first_edge(source); edge < graph.first_edge(source + 1); ++edge) {
            if (!compare(graph.target(edge), source)) {
                return false;
            }
        }
    }
    return true;
}

} // namespace

std::vector<OutEdge> breadth_first_tree(const Digraph& graph, std::span<const VertexIndex> roots) {
    std::vector<OutEdge> tree;
    auto colors = unvisited(graph);
    boost::queue<VertexIndex> queue;
    boost::breadth_first_visit(BoostGraph{&graph}, roots.begin(), roots.end(), queue, TreeRecorder(tree),
                               colors.data());
    return tree;
}

std::vector<std::uint32_t> shortest_distances(const Digraph& graph, std::span<const VertexIndex> roots,
                                              const std::function<std::uint32_t(std::uint32_t)>& length_of) {
    std::vector<std::uint32_t> distances(graph.vertex_count());
    auto colors = unvisited(graph);
    const auto lengths =
        boost::make_function_property_map<OutEdge>([&](OutEdge edge) { return length_of(edge.index); });
    boost::dijkstra_shortest_paths(BoostGraph{&graph}, roots.begin(), roots.end(), boost::dummy_property_map(),
                                   distances.data(), lengths, IndexMap(), std::less(), std::plus(),
                                   unreachable_distance, std::uint32_t{0}, boost::default_dijkstra_visitor(),
                                   colors.data());
    return distances;
}

std::vector<std::uint32_t> strong_components(const Digraph& graph) {
    std::vector<std::uint32_t> components(graph.vertex_count());
    boost::strong_components(BoostGraph{&graph}, components.data(), boost::vertex_index_map(IndexMap()));
    return components;
}

std::vector<VertexIndex> reverse_topological_order(const Digraph& graph) {
    std::vector<VertexIndex> order(IndexIterator(0), IndexIterator(graph.vertex_count()));
    // Passes and tasks are usually numbered in a topological order already, and checking is cheaper than sorting.
    if (all_edges(graph, std::less())) {
        return order;
    }
    if (all_edges(graph, std::greater())) {
        return {order.rbegin(), order.rend()};
    }
    auto colors = unvisited(graph);
    const BoostGraph adapted{&graph};
    boost::topological_sort(adapted, order.begin(), boost::color_map(colors.data()));
    return order;
}

} // namespace fgsim::untyped
