#pragma once

#include <map>

#include <fgsim/frame.hpp>

#include "diagnostics/collector.hpp"

namespace fgsim::ue4 {

/// One output of one node.
struct Socket {
    std::uint32_t node = 0;
    std::uint32_t output = 0;
    auto operator<=>(const Socket&) const = default;
};

struct Input {
    Socket from;
    std::string node_name;
};

struct Output {
    /// With no format if the log gives none that is known; `unread` then has what it gave.
    Resource texture;
    std::string unread;
    bool only_uav = false;
    std::optional<std::uint32_t> consumers;
};

struct GraphNode {
    std::string name;
    /// Empty slots count here, but are not in `inputs`.
    bool has_input_slots = false;
    std::vector<Input> inputs;
    std::map<std::uint32_t, Output> outputs;
    std::uint32_t number = 0;
    Location location;
};

/// Node numbers count within one graph, and a log may have several.
struct Graph {
    std::string name;
    std::vector<GraphNode> nodes;
};

/// Lines that are no part of a graph are passed over.
std::vector<Graph> read_log(const std::shared_ptr<const Source>& source, DiagnosticCollector& collector);

} // namespace fgsim::ue4
