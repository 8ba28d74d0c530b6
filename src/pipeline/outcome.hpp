#pragma once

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
#include "timing/steady_state.hpp"
#include "timing/traffic.hpp"

namespace fgsim {

/// The figures of the JSON report's `summary`.
struct Summary {
    std::size_t passes = 0;
    std::size_t culled = 0;
    std::size_t levels = 0;
    std::size_t barriers = 0;
    std::size_t barrier_batches = 0;
    std::size_t waits = 0;
    Bytes transient_bytes = 0;
    Bytes peak_live_bytes = 0;
    Bytes heap_bytes = 0;
    /// Of the transients that have memory of their own.
    Bytes unplaced_bytes = 0;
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
    /// Among the passes that run.
    Dependencies dependencies;
    IdVector<PassId, std::uint32_t> levels;
    /// Empty for a resource that no running pass uses.
    IdVector<ResourceId, std::optional<UseSpan>> lifetimes;
    /// The transients whose sizes add up to `summary.peak_live_bytes`.
    std::vector<ResourceId> live_at_peak;
    /// One for each command of a compiled plan; empty for a given one.
    IdVector<QueueId, std::vector<CommandReason>> reasons;
    /// On a tile-based device.
    std::optional<Traffic> traffic;
    std::vector<MergeRefusal> merge_refusals;
    /// For a frame with a `cpu` key.
    std::optional<SteadyState> steady;
    Summary summary;
};

struct StageTime {
    std::string_view stage;
    /// Wall time: the only figure that differs between runs.
    Duration elapsed{};
};

/// All that is known about one frame. Reports print it, and work nothing out again.
struct Outcome {
    std::string file;
    Device device;
    CompileOptions options;
    Diagnostics diagnostics;
    /// As far as it could be read.
    Frame frame;
    /// There if the frame has no error.
    std::optional<Analysis> analysis;
    std::optional<MeasuredPlan> run;
    /// For a given plan: its file, and the figures of the compiler's plan for the same frame.
    std::optional<std::string> plan_file;
    std::optional<Summary> compiled;
    /// A given plan with errors, run as far as it can be, for showing where they are. `run` is then empty.
    std::optional<MeasuredPlan> rejected;
    std::vector<StageTime> stage_times;
    std::vector<Param> params;
    std::vector<std::string> included_files;
};

} // namespace fgsim
