#pragma once

#include <fgsim/plan.hpp>
#include <fgsim/timing.hpp>

#include "analysis/dependencies.hpp"

namespace fgsim {

/// Simulates one frame that starts on idle queues. The plan must be well formed. The critical path is filled in
/// separately, by `add_critical_path`.
Timing simulate_queues(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device);

/// Fills in the critical path: the chain of dependent passes with the highest total cost. `dependencies` must be those
/// among `running`, the passes that the plan runs.
void add_critical_path(Timing& timing, const Analysis& analysis, const Dependencies& dependencies,
                       const PassSet& running);

} // namespace fgsim
