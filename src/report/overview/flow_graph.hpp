#pragma once

#include <map>
#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim::overview {

/// The position of a pass among those that run, in file order.
using StepId = Id<struct FlowStepTag>;

/// How a pass differs from that of another frame.
enum class Mark : std::uint8_t { None, Added, Removed, Moved };

inline std::string_view mark_word(Mark mark) {
    return mark == Mark::Added ? "added" : mark == Mark::Removed ? "removed" : "moved";
}

struct Step {
    /// It is invalid for a removed pass.
    PassId pass;
    std::string name;
    std::string scope;
    QueueId queue;
    Duration cost{};
    bool estimated = false;
    Mark mark = Mark::None;
    /// For a moved pass, such as "was on graphics".
    std::string note;
    /// What a removed pass used to cost. Its `cost` is zero, so that it counts in no total.
    Duration old_cost{};
    bool old_estimated = false;
};

enum class Origin : std::uint8_t { Pass, Import, LastFrame };

/// A pass needs contents of a resource.
struct Flow {
    Origin origin = Origin::Pass;
    /// For `Origin::Pass`: the writer, which comes before `to`.
    StepId from;
    StepId to;
    ResourceId resource;
};

/// A pass leaves the contents that a resource has after the frame.
struct Output {
    StepId from;
    ResourceId resource;
    /// The resource is a history, and not imported or exported.
    bool for_next_frame = false;
};

/// How the data flow differs from that of another frame.
struct FlowChanges {
    /// The flows between passes that only the other frame has, where the writer still comes before the reader.
    std::vector<Flow> removed_flows;
    /// The reads of a resource that the pass did not read before. Those of added passes are not listed.
    std::vector<Flow> added_reads;
    /// The reads of a resource that the pass no longer reads. The writer may come after it.
    std::vector<Flow> removed_reads;
    std::vector<Output> removed_outputs;
};

/// What an overview shows: the passes that run, and the data that flows among them. Names are as the user wrote them.
struct FlowGraph {
    std::string title;
    std::string subtitle;
    IdVector<QueueId, Queue> queues;
    QueueId main_queue;
    IdVector<StepId, Step> steps;
    IdVector<ResourceId, std::string> resources;
    std::vector<Flow> flows;
    std::vector<Output> outputs;
    FlowChanges changes;
};

/// The outcome must have a run.
FlowGraph flow_graph(const Outcome& outcome);

/// The cost of the passes on each queue that has any.
std::map<QueueId, Duration> cost_by_queue(const FlowGraph& graph);

} // namespace fgsim::overview
