#pragma once

#include "advise/baseline.hpp"

// The changes that are worth trying, by kind. None of these functions compiles a frame: trials decide what gains.
namespace fgsim::advising {

using Changes = std::vector<Change>;

/// Moves of one pass, of a chain, or of a repeated pass's instances, to each other queue that can run them.
Changes queue_changes(Baseline& baseline);
/// The passes on the main queue that another queue of the device could run.
std::vector<PassId> offloadable_passes(const Baseline& baseline);
/// Divides `passes`, which are in file order, into the sets that the data flow among them connects.
std::vector<std::vector<PassId>> chains_among(const Baseline& baseline, const std::vector<PassId>& passes);
Change move_to_queue(const Baseline& baseline, const std::vector<PassId>& passes, QueueId queue);

/// Ways to remove each dependency that carries no data.
Changes dependency_changes(Baseline& baseline);

/// Ways to shorten or split the lifetimes of the transients in `peak`, or to make them memoryless.
Changes lifetime_changes(Baseline& baseline, std::vector<ResourceId> peak);
/// Smaller formats and sizes for these resources.
Changes quality_changes(Baseline& baseline, std::vector<ResourceId> resources);

Change use_order(Order order);
/// The other values of --order. With a goal for the heap, `time` is also tried within it.
Changes order_changes(const Baseline& baseline, const Goal& goal);
/// Other numbers of frames in flight and of task threads, the smaller changes first.
Changes pacing_changes(const Baseline& baseline);
/// Halves the cost of each costly pass.
Changes cost_changes(Baseline& baseline);
/// Gives a copy to each pass that changes a temporal filter's history in place.
Changes history_changes(Baseline& baseline);

} // namespace fgsim::advising
