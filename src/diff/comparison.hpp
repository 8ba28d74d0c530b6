#pragma once

#include "diff/snapshot.hpp"
#include "diff/tolerance.hpp"

namespace fgsim {

/// The same result on the two sides. One pointer is null for a result that only the other side has.
struct SnapshotPair {
    const Snapshot* before = nullptr;
    const Snapshot* after = nullptr;

    bool is_whole() const { return before != nullptr && after != nullptr; }
};

/// Pairs results by file, plan and parameters, and then by file or by parameters alone where that is unambiguous. The
/// pairs are in the order of the new side.
std::vector<SnapshotPair> match_results(std::span<const Snapshot> before, std::span<const Snapshot> after);

struct MovedPass {
    std::string name;
    std::string from;
    std::string to;
};

struct MetricChange {
    Metric metric;
    std::uint64_t before = 0;
    std::uint64_t after = 0;
    bool can_fail = false;
    bool past_tolerance = false;
};

struct Comparison {
    SnapshotPair sides;
    std::vector<std::string> added;
    std::vector<std::string> removed;
    std::vector<std::string> newly_culled;
    std::vector<std::string> no_longer_culled;
    std::vector<MovedPass> moved;
    /// The metrics that both sides have, changed or not.
    std::vector<MetricChange> metrics;
    /// The metrics that a tolerance names, and that a report is too old to have.
    std::vector<Metric> not_compared;
    std::vector<SavedDiagnostic> new_errors;
    std::vector<SavedDiagnostic> fixed_errors;

    bool ok() const;
};

/// With `strict`, warnings count as errors.
Comparison compare(SnapshotPair sides, const Tolerances& tolerances, bool strict);

} // namespace fgsim
