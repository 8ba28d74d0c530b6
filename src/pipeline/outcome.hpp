#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fgsim/options.hpp>
#include <fgsim/plan.hpp>
#include <fgsim/timing.hpp>

#include "analysis/dependencies.hpp"
#include "model/command_reason.hpp"
#include "model/merge_refusal.hpp"
#include "model/param.hpp"
#include "pipeline/tile_traffic.hpp"
#include "timing/steady_state.hpp"

namespace fgsim {

struct CaptureSummary;

/// The metrics of the JSON report's `summary`.
struct Summary {
    std::size_t passes = 0;
    std::size_t culled = 0;
    /// The running passes that state no cost. If there is one, the times below are estimates.
    std::size_t estimated_passes = 0;
    std::size_t levels = 0;
    std::size_t barriers = 0;
    std::size_t barrier_batches = 0;
    std::size_t waits = 0;
    Bytes transient_bytes = 0;
    Bytes peak_live_bytes = 0;
    Bytes heap_bytes = 0;
    /// The size of the transients that have memory of their own.
    Bytes unplaced_bytes = 0;
    /// The size of all copies of the imported, exported and history resources that a running pass uses.
    Bytes persistent_bytes = 0;
    /// The heap, the unplaced transients and the persistent resources.
    Bytes total_bytes = 0;
    Duration frame{};
    Duration critical_path{};
    /// No plan of these passes is shorter.
    Duration frame_bound{};
    /// No smaller heap exists for this schedule.
    bool heap_is_best = false;
};

/// The passes that start first and end last among those that use a resource.
struct UseSpan {
    PassId first;
    PassId last;
};

/// A plan that the software RHI accepted, and what it costs.
struct MeasuredPlan {
    Plan plan;
    /// `timing.passes` says which passes run, and on which queue.
    Timing timing;
    /// The passes of the limiting chain, which sets the frame time, in the order that they run.
    std::vector<PassId> limiting_chain;
    /// The dependencies among the passes that run.
    Dependencies dependencies;
    IdVector<PassId, std::uint32_t> levels;
    /// Empty for a resource that no running pass uses.
    IdVector<ResourceId, std::optional<UseSpan>> lifetimes;
    /// The transients whose sizes add up to `summary.peak_live_bytes`.
    std::vector<ResourceId> live_at_peak;
    /// The reason for each command of a compiled plan. It is empty for a given plan.
    IdVector<QueueId, std::vector<CommandReason>> reasons;
    /// Present on a tile-based device.
    std::optional<Traffic> traffic;
    std::vector<MergeRefusal> merge_refusals;
    /// Present for a frame with a `cpu` key.
    std::optional<SteadyState> steady;
    Summary summary;
};

struct StageTime {
    std::string_view stage;
    /// Wall time, which is the only result that differs between runs.
    Duration elapsed{};
};

/// Everything that is known about one frame. Reports print it, and do not compute it again.
struct Outcome {
    std::string file;
    Device device;
    CompileOptions options;
    Diagnostics diagnostics;
    /// The frame, as far as it could be read.
    Frame frame;
    /// Present if the frame has no error.
    std::optional<Analysis> analysis;
    std::optional<MeasuredPlan> run;
    /// For a frame that names its engine: the metrics when its passes run in the order listed. Only `check_frame` sets
    /// it, and not if the options already ask for that order.
    std::optional<Summary> engine_order;
    /// For a given plan: its file, and the metrics of the compiler's plan for the same frame.
    std::optional<std::string> plan_file;
    std::optional<Summary> compiled;
    /// A given plan that has errors, timed as far as possible so that reports can show where they are. `run` is then
    /// empty.
    std::optional<MeasuredPlan> rejected;
    std::vector<StageTime> stage_times;
    std::vector<Param> params;
    std::vector<std::string> included_files;
    /// Set if the frame is the steady frame of a captured program.
    std::shared_ptr<const CaptureSummary> capture;
};

} // namespace fgsim
