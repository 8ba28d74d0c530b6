#pragma once

#include "report/overview/flow_graph.hpp"

namespace fgsim::overview {

using GroupId = Id<struct GroupTag>;

enum class GroupKind : std::uint8_t {
    Pass,
    /// The instances of one pass or of one repeated list of passes, such as a mip chain.
    Run,
    /// A scope, or the whole frame.
    Scope,
    /// Two neighbors that may be drawn as one box. It has no outline when it is open.
    Neighbors,
};

/// Passes that follow one another in the file.
struct Group {
    GroupKind kind = GroupKind::Pass;
    GroupId parent;
    std::vector<GroupId> children;
    IdRange<StepId> steps;
    /// A scope's path, a pass's name, or the name that a run's passes share. Neighbors have none.
    std::string name;
    Duration cost{};
    /// For a part of a scope that other passes interrupt: the cost of all its parts.
    std::optional<Duration> whole_cost;
    /// It is invalid if the passes are on several queues.
    QueueId queue;
    /// One of its passes has a mark.
    bool marked = false;
    /// The mark that all of its passes share, if there is one.
    Mark mark = Mark::None;
    /// For neighbors: data flows between the two, or they do like work.
    bool related = true;
};

/// A tree whose leaves are the passes. A group comes after its children, so the last is the whole frame.
struct Grouping {
    IdVector<GroupId, Group> groups;
    GroupId root() const { return GroupId(groups.size() - 1); }
};

Grouping group_passes(const FlowGraph& graph);

} // namespace fgsim::overview
