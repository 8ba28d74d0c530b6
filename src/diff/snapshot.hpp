#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <fgsim/ids.hpp>

#include "yaml/node.hpp"

namespace fgsim {

/// Times are held in nanoseconds.
enum class MetricUnit : std::uint8_t { Count, Size, Time };

struct Metric {
    /// The metric's key in the JSON report's `summary`.
    std::string_view key;
    std::string_view label;
    MetricUnit unit = MetricUnit::Count;
    /// The metric's name in budgets and tolerances. Only growth in a metric that has such a name fails the comparison.
    std::string_view budget;
    /// Its growth fails the comparison only if a tolerance names it. Older reports lack it.
    bool on_request = false;
};

inline constexpr auto summary_metrics = std::to_array<Metric>({
    {"heap_bytes", "heap", MetricUnit::Size, "heap"},
    {"frame_us", "frame time", MetricUnit::Time, "frame_time"},
    {"barriers", "barriers", MetricUnit::Count, "barriers"},
    {"waits", "waits", MetricUnit::Count, "waits"},
    {"total_bytes", "total memory", MetricUnit::Size, "memory", true},
    {"persistent_bytes", "persistent memory", MetricUnit::Size},
    {"passes", "passes"},
    {"estimated_passes", "costs estimated"},
    {"culled", "culled passes"},
    {"levels", "levels"},
    {"barrier_batches", "barrier batches"},
    {"transient_bytes", "transients", MetricUnit::Size},
    {"peak_live_bytes", "live at the peak", MetricUnit::Size},
    {"unplaced_bytes", "in no heap", MetricUnit::Size},
    {"critical_path_us", "critical path", MetricUnit::Time},
    {"frame_bound_us", "frame time bound", MetricUnit::Time},
});

struct SavedPass {
    std::string name;
    bool culled = false;
    /// Empty if the report does not say.
    std::string queue;
    bool estimated = false;
    std::string scope;
    /// From its start to its end, which is longer than its cost where it overlaps another pass.
    Duration duration{};
};

/// The names of the passes and resources that a diagnostic is about.
struct DiagnosticSubject {
    std::vector<std::string> passes;
    std::vector<std::string> resources;

    bool operator==(const DiagnosticSubject&) const = default;
};

struct SavedDiagnostic {
    std::string severity;
    std::string code;
    std::string message;
    std::string file;
    std::uint32_t line = 0;
    /// Empty for a load error, and in a report of release 0.1.
    DiagnosticSubject subject;
    /// For a `budget` error, the key of the budget that is broken.
    std::string budget;
};

/// What `diff` needs of one result of a JSON report.
struct Snapshot {
    std::string file;
    std::string plan;
    std::map<std::string, std::string> params;
    std::vector<SavedDiagnostic> diagnostics;
    std::optional<std::vector<SavedPass>> passes;
    /// The metrics by key. It is empty if the result has no valid plan.
    std::map<std::string_view, std::uint64_t> metrics;
};

/// `root` is a map with the key `fgsim_report`. Keys that it does not know are skipped, as later versions may add some.
Result<std::vector<Snapshot>> read_report(const Node& root);

} // namespace fgsim
