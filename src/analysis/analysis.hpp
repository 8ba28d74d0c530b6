#pragma once

#include <span>

#include <fgsim/device.hpp>

#include "analysis/uniform_layout.hpp"
#include "diagnostics/invalid_entities.hpp"
#include "model/subresource_partition.hpp"

namespace fgsim {

/// A use with its defaults filled in.
struct ResolvedUse {
    ResourceId resource;
    SubresourceBox box;
    State state = State::Undefined;
    bool previous = false;
    /// It reads or modifies.
    bool needs_contents = false;
    bool writes = false;
    bool clears = false;
    /// `store: dont_care`.
    bool discards = false;
    /// Its place in `Pass::uses`.
    std::uint32_t declared = 0;
};

/// All that one pass does to one cell of one copy of a resource.
struct CellUse {
    PassId pass;
    StateSet states;
    bool needs_contents = false;
    bool writes = false;
    bool clears = false;
    bool discards = false;
    /// The pass whose write it sees; invalid for the contents that an import arrives with.
    PassId source;
    /// The place in `Pass::uses` of the first use that touches the cell.
    std::uint32_t declared = 0;

    bool changes_contents() const { return writes || discards; }
};

/// Which write each read sees. The lists are in file order and cover every enabled pass.
struct DataFlow {
    SubresourcePartition partition;
    JaggedArray<CellId, CellUse> current;
    /// Reads of the last frame's copy.
    JaggedArray<CellId, CellUse> previous;
};

/// What holds a cell's contents when the frame ends.
struct FinalContents {
    /// Invalid if no pass writes it.
    PassId writer;
    /// Valid if a `store: dont_care` loses them.
    PassId discarder;
};
FinalContents final_contents(std::span<const CellUse> uses);

enum class LivenessReason : std::uint8_t {
    Disabled,
    /// No live pass reads what it writes.
    Culled,
    SideEffect,
    /// It is the last writer of part of `resource`, which is imported or exported.
    WritesOutput,
    /// The live pass `reader` reads `resource` from it.
    Read,
    ReadNextFrame,
};

/// Whether a pass runs, and why.
struct Liveness {
    LivenessReason reason = LivenessReason::Disabled;
    ResourceId resource;
    PassId reader;
    bool live() const { return reason > LivenessReason::Culled; }
};

/// The size and sample count that a pass renders at.
struct RenderArea {
    Extent size;
    std::uint32_t samples = 1;
    bool operator==(const RenderArea&) const = default;
};

struct PassFacts {
    Liveness liveness;
    /// The queue that it asks for; invalid for `auto`.
    QueueId queue;
    /// The least capable kind of queue that can run it.
    QueueKind needs = QueueKind::Graphics;
    /// Empty if it has no attachment.
    std::optional<RenderArea> area;
    Duration cost{};
};

enum class MemoryClass : std::uint8_t { Buffer, Target, Texture };

struct ResourceFacts {
    /// Rounded up to the alignment.
    Bytes bytes = 0;
    Bytes alignment = 1;
    MemoryClass memory_class = MemoryClass::Buffer;
};

/// What a frame means on a device. It is complete only if `diagnostics` holds no error.
struct Analysis {
    /// For each enabled pass that has constants.
    std::vector<UniformLayout> uniforms;
    Diagnostics diagnostics;
    /// Empty for a disabled pass.
    JaggedArray<PassId, ResolvedUse> uses;
    IdVector<PassId, PassFacts> passes;
    IdVector<ResourceId, ResourceFacts> resources;
    DataFlow flow;
};

/// Every id in `frame` must be valid, as the readers and the API ensure.
Analysis analyze(const Frame& frame, const Device& device, const InvalidEntities& invalid = {});

} // namespace fgsim
