#pragma once

#include <fgsim/options.hpp>
#include <fgsim/plan.hpp>
#include <functional>

#include "analysis/dependencies.hpp"
#include "model/command_reason.hpp"
#include "model/merge_refusal.hpp"

namespace fgsim {

struct Compiled {
    Plan plan;
    IdVector<PassId, std::uint32_t> levels;
    /// One for each command of the plan.
    IdVector<QueueId, std::vector<CommandReason>> reasons;
    /// No placement of this schedule's transients needs less: those in `live_at_peak` all conflict.
    Bytes peak_live_bytes = 0;
    /// The heap equals that, or a search has shown that no smaller one exists for this schedule.
    bool heap_is_best = false;
    std::vector<ResourceId> live_at_peak;
    /// On a tile-based device, one for each render pass.
    std::vector<MergeRefusal> merge_refusals;
};

/// How long a plan takes. `Order::Time` asks it to choose among the schedules that it finds.
using FrameTime = std::function<Duration(const Plan&)>;

/// `analysis` must hold no error, and `dependencies` must be those among `running`.
/// It fails only where the users of a memoryless resource cannot be merged.
Result<Compiled> compile_frame(const Frame& frame, const Analysis& analysis, const PassSet& running,
                               const Dependencies& dependencies, const Device& device, const CompileOptions& options,
                               const FrameTime& frame_time);

} // namespace fgsim
