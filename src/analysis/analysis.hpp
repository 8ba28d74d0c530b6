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
    /// The use reads or modifies, so it depends on the earlier contents.
    bool needs_contents = false;
    bool writes = false;
    bool clears = false;
    /// The use has `store: dont_care`.
    bool discards = false;
    /// The use has an explicit `store`, which writes the memory even if it leaves the contents as they are.
    bool stores = false;
    bool overlap = false;
    bool gives_stages = false;
    bool assumed = false;
    /// The use has a `region` that is less than its whole mip.
    bool has_region = false;
    PassType type = PassType::Raster;
    /// The index of the use in `Pass::uses`.
    std::uint32_t declared = 0;
};

/// Everything that one pass does to one cell of one copy of a resource.
struct CellUse {
    PassId pass;
    StateSet states;
    /// The pass reads the cell, or writes only a region of it and so keeps the rest of an earlier write.
    bool needs_contents = false;
    bool writes = false;
    bool clears = false;
    bool discards = false;
    /// The pass has an explicit `store`, which writes the memory even if it leaves the contents as they are.
    bool stores = false;
    /// All of the pass's uses of the cell say `overlap`.
    bool overlap = false;
    /// The pass has more than one use of the cell.
    bool several = false;
    /// The first of those uses has `stages`.
    bool gives_stages = false;
    /// Its render pass writes the other aspect, and may write this one back unchanged. Only the compiler's own copy of
    /// the data flow has such uses.
    bool written_back = false;
    /// One of the pass's uses of the cell has a region.
    bool has_region = false;
    /// These two are set only in an `AssumedSplit`: it stands for assumed uses, or the write that it sees is assumed.
    bool assumed = false;
    bool sees_assumed = false;
    PassType type = PassType::Raster;
    /// The pass whose write this use sees. It is invalid for the contents that an imported resource arrives with.
    PassId source;
    /// The index in `Pass::uses` of the first use that touches the cell.
    std::uint32_t declared = 0;

    bool changes_contents() const { return writes || discards; }
    bool writes_memory() const { return writes || stores || written_back; }
};

/// Which write each read sees. Each cell has the list of its uses by all enabled passes, in file order.
struct DataFlow {
    SubresourcePartition partition;
    JaggedArray<CellId, CellUse> current;
    /// The reads of the previous frame's copy of a history resource.
    JaggedArray<CellId, CellUse> previous;
};

/// The uses of a `DataFlow` once more, with those that are certain apart from those that are assumed.
struct AssumedSplit {
    JaggedArray<CellId, CellUse> current;
    JaggedArray<CellId, CellUse> previous;
    /// The assumed uses of the current copy.
    JaggedArray<CellId, CellUse> assumed;
};

/// Which passes decide a cell's contents at the end of the frame.
struct FinalContents {
    /// The last writer. It is invalid if no pass writes the cell.
    PassId writer;
    /// The pass whose `store: dont_care` then loses the contents, if there is one.
    PassId discarder;
};
FinalContents final_contents(std::span<const CellUse> uses);

enum class LivenessReason : std::uint8_t {
    Disabled,
    /// No live pass reads what it writes.
    Culled,
    SideEffect,
    Pinned,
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

/// What the analysis derives about one pass.
struct PassFacts {
    Liveness liveness;
    /// The queue that the pass asks for. It is invalid for `auto`. A host pass always has the host queue.
    QueueId queue;
    /// The least capable kind of queue that can run the pass.
    QueueKind needs = QueueKind::Graphics;
    /// Empty if the pass has no attachment.
    std::optional<RenderArea> area;
    Duration cost{};
};

/// The kinds of resource that some devices keep in separate heaps.
enum class MemoryClass : std::uint8_t { Buffer, Target, Texture };

/// What the analysis derives about one resource.
struct ResourceFacts {
    /// The size, rounded up to the alignment.
    Bytes bytes = 0;
    Bytes alignment = 1;
    MemoryClass memory_class = MemoryClass::Buffer;
    /// A host pass uses it, so it is in mapped memory and shares no heap.
    bool mapped = false;
    /// It is used, imported or exported as an acceleration structure.
    bool acceleration_structure = false;
    SubresourceBox whole;
};

/// What a frame means on a device. It is complete only if `diagnostics` holds no error.
struct Analysis {
    /// One layout for each enabled pass that has constants.
    std::vector<UniformLayout> uniforms;
    Diagnostics diagnostics;
    /// The uses of each pass. A disabled pass has none.
    JaggedArray<PassId, ResolvedUse> uses;
    IdVector<PassId, PassFacts> passes;
    IdVector<ResourceId, ResourceFacts> resources;
    DataFlow flow;
    /// Present if a use is assumed.
    std::optional<AssumedSplit> split;
};

/// Every id in `frame` must be valid, as the readers and the API ensure.
Analysis analyze(const Frame& frame, const Device& device, const InvalidEntities& invalid_entities = {});

} // namespace fgsim
