#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/node.hpp"

namespace fgsim {

/// Times are held in nanoseconds.
enum class FigureUnit : std::uint8_t { Count, Size, Time };

struct Figure {
    /// In the JSON report's `summary`.
    std::string_view key;
    std::string_view label;
    FigureUnit unit = FigureUnit::Count;
    /// Its name in budgets and tolerances. Only the growth of a figure that has one can fail.
    std::string_view budget;
};

inline constexpr auto summary_figures = std::to_array<Figure>({
    {"heap_bytes", "heap", FigureUnit::Size, "heap"},
    {"frame_us", "frame time", FigureUnit::Time, "frame_time"},
    {"barriers", "barriers", FigureUnit::Count, "barriers"},
    {"waits", "waits", FigureUnit::Count, "waits"},
    {"passes", "passes"},
    {"culled", "culled passes"},
    {"levels", "levels"},
    {"barrier_batches", "barrier batches"},
    {"transient_bytes", "transients", FigureUnit::Size},
    {"peak_live_bytes", "live at the peak", FigureUnit::Size},
    {"unplaced_bytes", "in no heap", FigureUnit::Size},
    {"critical_path_us", "critical path", FigureUnit::Time},
    {"frame_bound_us", "frame time bound", FigureUnit::Time},
});

struct SavedPass {
    std::string name;
    bool culled = false;
    /// Empty if the report does not say.
    std::string queue;
};

struct SavedDiagnostic {
    std::string severity;
    std::string code;
    std::string message;
    std::string file;
    std::uint32_t line = 0;
};

/// What `diff` needs of one result of a JSON report.
struct Snapshot {
    std::string file;
    std::string plan;
    std::map<std::string, std::string> params;
    std::vector<SavedDiagnostic> diagnostics;
    std::optional<std::vector<SavedPass>> passes;
    /// By key. Empty if there was no plan that runs.
    std::map<std::string_view, std::uint64_t> figures;
};

/// `root` is a map with the key `fgsim_report`. Keys that it does not know are skipped, as later versions may add some.
Result<std::vector<Snapshot>> read_report(const Node& root);

} // namespace fgsim
