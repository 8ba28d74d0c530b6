#pragma once

#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include <fgsim/frame.hpp>

// The members mirror the keys of the plan file; docs/plan-format.md gives their meanings.
namespace fgsim {

struct RunPass {
    PassId pass;
    bool merge = false;
};

enum class Split : std::uint8_t { Whole, Begin, End };

struct Barrier {
    ResourceId resource;
    StateSet from;
    StateSet to;
    Subresources range;
    bool previous = false;
    Split split = Split::Whole;
    /// The queue that ownership goes to, or comes from. At most one is valid.
    QueueId release;
    QueueId acquire;
};

struct Discard {
    ResourceId resource;
    Subresources range;
    bool previous = false;
};

struct Signal {
    std::uint64_t value = 0;
};

struct Wait {
    QueueId queue;
    std::uint64_t value = 0;
    bool previous = false;
};

struct Command {
    std::variant<RunPass, Barrier, Discard, Signal, Wait> action;
    Location location;
};

struct Heap {
    Bytes bytes = 0;
    Location location;
};

struct Placement {
    /// If this is invalid, the resource has memory of its own.
    HeapId heap;
    Bytes offset = 0;
    std::optional<Bytes> bytes;
    /// The state before the first frame, for a transient or a history resource.
    std::optional<StateSet> state;
    Location location;
};

/// How a frame runs on a device. `resources` is indexed like the frame's resources, and `queues` like the device's
/// queues. Either may be shorter.
struct Plan {
    IdVector<HeapId, Heap> heaps;
    IdVector<ResourceId, Placement> resources;
    IdVector<QueueId, std::vector<Command>> queues;
    Location location;
};

} // namespace fgsim
