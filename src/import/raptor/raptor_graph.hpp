#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fgsim/frame.hpp>

#include "yaml/read_diagnostics.hpp"

// A Raptor graph as its file describes it, before the importer makes any assumption.
namespace fgsim::raptor {

/// The engine's own limit.
inline constexpr std::size_t max_passes = 1024;
/// The size of the engine's window when it opens.
inline constexpr Extent window{1280, 800};

enum class RaptorSlotType : std::uint8_t { Texture, Attachment, Buffer, Reference, ShadingRate };
enum class RaptorPassType : std::uint8_t { Graphics, Compute, RayTracing };

/// One entry in a pass's `inputs` or `outputs`.
struct RaptorSlot {
    ResourceId resource;
    RaptorSlotType type = RaptorSlotType::Texture;
    bool is_output = false;
    bool external = false;
    std::optional<Format> format;
    std::optional<LoadOp> load;
    Extent size = window;
    bool follows_window = true;
};

/// All the slots of one pass that name the same resource, with inputs before outputs.
struct SlotGroup {
    ResourceId resource;
    std::vector<RaptorSlot> slots;

    const RaptorSlot* input() const;
    const RaptorSlot* output() const;
    Access access() const;
};

struct RaptorPass {
    std::string name;
    RaptorPassType type = RaptorPassType::Graphics;
    bool enabled = true;
    std::vector<SlotGroup> slot_groups;
    /// The keys that the importer does not know.
    std::vector<std::string> unknown_keys;
    /// The pass's node in the document, for the location of diagnostics.
    Node node;
};

struct RaptorGraph {
    std::string name;
    IdVector<ResourceId, std::string> resources;
    /// The passes in file order, which need not be their execution order.
    std::vector<RaptorPass> passes;
};

/// Reads a graph. If it reports an error, the graph is incomplete.
RaptorGraph read_graph(const Node& root, ReadDiagnostics& diagnostics);

} // namespace fgsim::raptor
