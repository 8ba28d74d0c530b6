#pragma once

#include "diff/comparison.hpp"
#include "report/overview/flow_graph.hpp"

namespace fgsim {

/// The flow graph of `after`, with the changes since the old side of `comparison` marked, and with the removed passes
/// at their old places. `before` is the old side if that is a frame, and null if it is a saved report, which has no
/// data flow. Both sides must have a plan that runs.
overview::FlowGraph changed_flow_graph(const Comparison& comparison, const Outcome* before, const Outcome& after);

} // namespace fgsim
