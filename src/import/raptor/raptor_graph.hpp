#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fgsim/frame.hpp>

#include "yaml/read_diagnostics.hpp"

// A Raptor graph as its file states it, with no assumption made yet.
namespace fgsim::raptor {

/// The engine's own limit.
inline constexpr std::size_t max_passes = 1024;
/// The size that the engine opens its window with.
inline constexpr Extent window{1280, 800};

enum class SlotType : std::uint8_t { Texture, Attachment, Buffer, Reference, ShadingRate };
enum class NodeType : std::uint8_t { Graphics, Compute, RayTracing };

/// An input or an output.
struct Slot {
    ResourceId resource;
    SlotType type = SlotType::Texture;
    bool is_output = false;
    bool external = false;
    std::optional<Format> format;
    std::optional<LoadOp> load;
    Extent size = window;
    bool follows_window = true;
};

/// All that one pass says about one resource.
struct Link {
    ResourceId resource;
    std::vector<Slot> slots;

    const Slot* input() const;
    const Slot* output() const;
    Access access() const;
};

struct GraphPass {
    std::string name;
    NodeType type = NodeType::Graphics;
    bool enabled = true;
    std::vector<Link> links;
    /// Keys that the importer has no meaning for.
    std::vector<std::string> unknown_keys;
    /// Where it is in the document that was read.
    Node place;
};

struct Graph {
    std::string name;
    IdVector<ResourceId, std::string> resources;
    /// In the order of the file.
    std::vector<GraphPass> passes;
};

/// Faults are reported, and leave the graph incomplete.
Graph read_graph(const Node& root, ReadDiagnostics& diagnostics);

} // namespace fgsim::raptor
