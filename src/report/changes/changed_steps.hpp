#pragma once

#include "report/overview/flow_graph.hpp"

namespace fgsim {

using Steps = IdVector<overview::StepId, overview::Step>;

/// The steps of both sides in one list, with their marks. Steps are matched by name, and their queues are ids of
/// `queues`. The new side keeps its order.
Steps merged_steps(const Steps& before, const Steps& after, const IdVector<QueueId, Queue>& queues);

} // namespace fgsim
