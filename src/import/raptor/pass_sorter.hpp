#pragma once

#include <optional>
#include <string>
#include <vector>

#include "import/raptor/raptor_graph.hpp"

namespace fgsim::raptor {

struct OrderedPass {
    /// The pass's index in the file.
    std::size_t index = 0;
    /// One sentence for each ordering that the importer had to guess.
    std::vector<std::string> assumptions;
};

/// Sorts the passes into execution order. Reports an error and returns nothing if they need each other's outputs.
std::optional<std::vector<OrderedPass>> order_passes(const RaptorGraph& graph, ReadDiagnostics& diagnostics);

} // namespace fgsim::raptor
