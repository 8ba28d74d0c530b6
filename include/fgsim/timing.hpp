#pragma once

#include <optional>
#include <vector>

#include <fgsim/ids.hpp>

namespace fgsim {

struct TimeSpan {
    Duration start{};
    Duration end{};
};

struct PassTiming {
    QueueId queue;
    TimeSpan span;
    /// The time that the pass takes alone. `span` is longer where queues overlap.
    Duration cost{};
    /// The frame gave no cost, so it comes from the bytes that the pass touches.
    bool estimated = false;
};

struct QueueTiming {
    /// The time spent in passes and barriers, and the rest of the frame time.
    Duration busy{};
    Duration idle{};
    /// One for each command of the queue's list.
    std::vector<TimeSpan> commands;
};

/// The steady state of frames that follow one another through the CPU's threads and the GPU.
struct Pacing {
    /// From the end of one frame to the end of the next.
    Duration interval{};
    /// From the start of a frame on the game thread to its end on the GPU.
    Duration latency{};
};

/// One frame alone, from idle queues, as the device profile's model predicts it.
struct Timing {
    Duration frame{};
    /// The longest chain of dependent pass costs, and its passes in order.
    Duration critical_path{};
    std::vector<PassId> critical_passes;
    /// Empty for a pass that does not run.
    IdVector<PassId, std::optional<PassTiming>> passes;
    /// The passes that run, in the order that they end.
    std::vector<PassId> order;
    IdVector<QueueId, QueueTiming> queues;
    /// Present if the frame or one of its passes has `cpu`.
    std::optional<Pacing> pacing;
};

} // namespace fgsim
