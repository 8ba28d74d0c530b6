#pragma once

#include <fgsim/options.hpp>
#include <fgsim/plan.hpp>
#include <functional>

#include "analysis/dependencies.hpp"
#include "model/command_reason.hpp"
#include "model/merge_refusal.hpp"

namespace fgsim {

/// A plan, and what the compiler learned while building it.
struct Compiled {
    Plan plan;
    /// The dependency level of each pass that runs.
    IdVector<PassId, std::uint32_t> levels;
    /// Why each command of the plan is there, indexed like `Plan::queues`.
    IdVector<QueueId, std::vector<CommandReason>> reasons;
    /// A lower bound on the heap size for this schedule: the total size of the transients in `live_at_peak`, no two of
    /// which may share memory.
    Bytes peak_live_bytes = 0;
    /// True if the heap size equals that bound, or a search proved that this schedule fits in no smaller heap.
    bool heap_is_best = false;
    std::vector<ResourceId> live_at_peak;
    /// On a tile-based device, why each render pass was not merged into an earlier one.
    std::vector<MergeRefusal> merge_refusals;
};

/// Returns the simulated frame time of a plan. `Order::Time` uses it to compare candidate schedules.
using FrameTime = std::function<Duration(const Plan&)>;

/// Schedules the passes in `running` and places their barriers, fences and memory. `analysis` must hold no error, and
/// `dependencies` must be those among `running`. Fails only if the users of a memoryless resource cannot be merged into
/// one render pass.
Result<Compiled> compile_frame(const Frame& frame, const Analysis& analysis, const PassSet& running,
                               const Dependencies& dependencies, const Device& device, const CompileOptions& options,
                               const FrameTime& frame_time);

} // namespace fgsim
