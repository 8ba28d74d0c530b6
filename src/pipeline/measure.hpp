#pragma once

#include "analysis/frame_time_bound.hpp"
#include "pipeline/outcome.hpp"

namespace fgsim {

/// Empty for a resource that no running pass uses.
IdVector<ResourceId, std::optional<UseSpan>> find_use_spans(const Analysis& analysis, const Timing& timing);

inline bool is_placed(const Plan& plan, ResourceId id) {
    return plan.resources.has(id) && plan.resources[id].heap.valid();
}

/// A resource's size in a plan, which may give its own.
Bytes planned_bytes(const Plan& plan, const Analysis& analysis, ResourceId id);

/// Times `run.plan`, and fills in the lifetimes and all of the summary but `peak_live_bytes`. The levels and the
/// dependencies must be there.
void measure(const Frame& frame, const Analysis& analysis, const Device& device, const PassSet& running,
             QueueChoice choice, MeasuredPlan& run);

/// All the figures of a well-formed plan that fgsim did not compile.
MeasuredPlan measure_given(const Frame& frame, const Analysis& analysis, const Device& device, Plan plan);

} // namespace fgsim
