#pragma once

#include <map>

#include <fgsim/frame.hpp>

#include "diagnostics/collector.hpp"

namespace fgsim::ue4 {

/// The number given to a node whose first line is missing from the log.
inline constexpr std::uint32_t unknown_node_number = ~0U;

/// Identifies an output by its node's number and its slot.
struct NodeOutputId {
    std::uint32_t node = 0;
    std::uint32_t output = 0;
    auto operator<=>(const NodeOutputId&) const = default;
};

struct NodeInput {
    NodeOutputId from;
    std::string node_name;
};

struct NodeOutput {
    /// The texture has no format if the log does not give one that fgsim knows.
    Resource texture;
    /// The log's description of the texture, which is quoted if it could not be understood.
    std::string description;
    /// The texture has the UAV flag and not the RT flag.
    bool only_uav = false;
    /// The log's "Dep" count, which includes consumers that the log does not show.
    std::optional<std::uint32_t> consumers;
};

struct CompositionNode {
    std::string name;
    /// True even if all the input slots are empty. Empty slots are not in `inputs`.
    bool has_input_slots = false;
    std::vector<NodeInput> inputs;
    std::map<std::uint32_t, NodeOutput> outputs;
    std::uint32_t number = 0;
    Location location;
};

/// One composition graph. A log may hold several, and node numbers are unique only within a graph.
struct CompositionGraph {
    std::string name;
    std::vector<CompositionNode> nodes;
};

/// Reads all the graphs in a log, and skips the lines that are not part of one.
std::vector<CompositionGraph> read_log(const std::shared_ptr<const Source>& source, DiagnosticCollector& collector);

} // namespace fgsim::ue4
