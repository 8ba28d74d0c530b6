#pragma once

#include <optional>
#include <string>
#include <vector>

#include "import/raptor/raptor_graph.hpp"

namespace fgsim::raptor {

struct OrderedPass {
    /// Its position in the file.
    std::size_t index = 0;
    /// Each choice of order that the graph left open.
    std::vector<std::string> assumptions;
};

/// The passes in an order that gives their data flow. Nothing, and reported, if they need each other's outputs.
std::optional<std::vector<OrderedPass>> order_passes(const Graph& graph, ReadDiagnostics& diagnostics);

} // namespace fgsim::raptor
