#pragma once

#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim::overview {

/// The position of a pass among those that run, in file order.
using StepId = Id<struct StepTag>;

/// How a pass differs from that of another frame.
enum class Mark : std::uint8_t { None, Added, Removed, Moved };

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
};

/// The outcome must have a run.
FlowGraph flow_graph(const Outcome& outcome);

} // namespace fgsim::overview
