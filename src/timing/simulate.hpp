#pragma once

#include <fgsim/plan.hpp>
#include <fgsim/timing.hpp>

#include "analysis/dependencies.hpp"

namespace fgsim {

/// Times one frame alone. The plan must be well formed. The critical path is left for
/// `add_critical_path`.
Timing simulate_queues(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device);

/// `dependencies` are those among `running`, the passes that the plan runs.
void add_critical_path(Timing& timing, const Analysis& analysis, const Dependencies& dependencies,
                       const PassSet& running);

} // namespace fgsim
