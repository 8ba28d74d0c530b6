#pragma once

#include <map>

#include "report/overview/grouping.hpp"

namespace fgsim::overview {

using BoxId = Id<struct BoxTag>;
using TagId = Id<struct TagIndex>;

/// Whether each group is drawn as one box. A pass always is.
using Collapsed = IdVector<GroupId, bool>;

/// A pass or a collapsed group. Its lists of names are bundled, and are not escaped or shortened.
struct Box {
    GroupId group;
    /// The innermost open scope around it, or the root.
    GroupId scope;
    std::string title;
    Duration cost{};
    bool estimated = false;
    std::map<QueueId, Duration> cost_by_queue;
    /// The queue that has most of its cost.
    QueueId queue;
    std::map<Mark, std::size_t> marks;
    /// What it reads from boxes that reach it through a chain of arrows, apart from its tags.
    std::vector<std::string> also_reads;
    std::vector<std::string> imports;
    std::vector<std::string> from_last_frame;
    std::vector<std::string> exports;
    std::vector<std::string> for_next_frame;
    /// The widely read resources that it reads with no arrow of their own, and those that it writes.
    std::vector<TagId> reads_tags;
    std::vector<TagId> writes_tags;
    /// The changes in its reads and outputs, apart from those that a removed arrow shows.
    std::vector<std::string> added_reads;
    std::vector<std::string> removed_reads;
    std::vector<std::string> removed_outputs;
};

struct Arrow {
    BoxId from;
    BoxId to;
    std::vector<std::string> names;
    /// Only the frame that this one is compared with has this flow. It implies no arrow that is not removed.
    bool removed = false;
};

/// Resources that many boxes read. They are named once, and boxes show only the letter.
struct Tag {
    char letter = 'A';
    std::string name;
    bool imported = false;
};

/// What an overview says, before it is laid out. Boxes are in file order, and every arrow leads to a later one. Arrows
/// are the transitive reduction of the data flow among the boxes.
struct BoxGraph {
    IdVector<BoxId, Box> boxes;
    std::vector<Arrow> arrows;
    IdVector<TagId, Tag> tags;
};

BoxGraph make_boxes(const FlowGraph& graph, const Grouping& grouping, const Collapsed& collapsed);

} // namespace fgsim::overview
