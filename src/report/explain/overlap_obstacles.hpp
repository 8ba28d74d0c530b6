#pragma once

#include <vector>

#include "report/explain/explain_index.hpp"

namespace fgsim::explain {

/// Whether the dependencies make other passes run before the pass that is explained, or after it.
enum class Side : std::uint8_t { Before, After };

/// A dependency with both of its passes.
struct Ordering {
    PassId earlier;
    PassId later;
    DependencyKind kind = DependencyKind::ReadAfterWrite;
    ResourceId resource;
};

/// Passes, the costliest first, and the sum of their costs.
struct CostedPasses {
    std::vector<PassId> passes;
    Duration cost{};
};

/// Dependencies that keep the explained pass from overlapping some of the candidates.
struct Obstacle {
    Side side = Side::Before;
    /// The candidates that it orders against the explained pass.
    CostedPasses held;
    /// Dependencies that carry no data, and that have one pass in common. It is empty where data flows all the way.
    std::vector<Ordering> without_data;
    /// A shortest chain of reads after writes, from the explained pass outward. It ends at that common pass, or else at
    /// the costliest of `held`.
    std::vector<Ordering> data_chain;
};

struct OverlapObstacles {
    /// The candidates that no dependency orders against the pass.
    CostedPasses independent;
    /// The costliest first. Obstacles that hold too little to matter are left out of both lists.
    std::vector<Obstacle> without_data;
    /// At most one for each side.
    std::vector<Obstacle> with_data;
};

/// Finds what orders a running pass against `candidates`, the passes that it might otherwise overlap.
OverlapObstacles find_overlap_obstacles(const ExplainIndex& index, PassId id, const PassSet& candidates);

/// Returns text such as "2 ms", or "an estimated 2 ms" if the cost of any of the passes is estimated.
std::string cost_text(const ExplainIndex& index, const CostedPasses& costed);

/// Answers "Why can it not overlap ...?", with a line for each dependency.
Answer obstacle_answer(const ExplainIndex& index, PassId id, const Obstacle& obstacle);

} // namespace fgsim::explain
