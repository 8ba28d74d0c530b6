#pragma once

#include "analysis/frame_time_bound.hpp"
#include "pipeline/outcome.hpp"

namespace fgsim {

/// The first and last user of each resource. It is empty for a resource that no running pass uses.
IdVector<ResourceId, std::optional<UseSpan>> find_use_spans(const Analysis& analysis, const Timing& timing);

inline bool is_placed(const Plan& plan, ResourceId id) {
    return plan.resources.has(id) && plan.resources[id].heap.valid();
}

/// A resource's size in a plan, which may override the size that the analysis computed.
Bytes planned_bytes(const Plan& plan, const Analysis& analysis, ResourceId id);

/// How many copies of the resource outlive a frame. A transient has none.
std::uint32_t persistent_copies(const Resource& resource);

/// The size of all copies of an imported, exported or history resource, or 0 if it is transient or no running pass uses
/// it.
Bytes persistent_bytes(const Frame& frame, const Analysis& analysis, const MeasuredPlan& run, ResourceId id);

/// Times `run.plan`, and fills in the lifetimes and all of the summary except `peak_live_bytes`. The caller must have
/// set the levels and the dependencies.
void measure(const Frame& frame, const Analysis& analysis, const Device& device, const PassSet& running,
             QueueChoice choice, MeasuredPlan& run);

/// Measures a well-formed plan that fgsim did not compile.
MeasuredPlan measure_given(const Frame& frame, const Analysis& analysis, const Device& device, Plan plan);

} // namespace fgsim
