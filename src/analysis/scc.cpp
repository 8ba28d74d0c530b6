#include "analysis/scc.hpp"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>

namespace fgsim {

Components strong_components(const Dependencies& dependencies) {
    std::vector<std::pair<std::size_t, std::size_t>> edges;
    for (const PassId pass : dependencies.ids()) {
        for (const Dependency& dependency : dependencies[pass]) {
            edges.emplace_back(pass.index(), dependency.pass.index());
        }
    }
    const boost::compressed_sparse_row_graph<> graph(boost::edges_are_sorted, edges.begin(), edges.end(),
                                                     dependencies.ids().limit.index());
    Components components(dependencies.size());
    boost::strong_components(graph,
                             boost::make_iterator_property_map(components.begin(), get(boost::vertex_index, graph)));
    return components;
}

} // namespace fgsim
