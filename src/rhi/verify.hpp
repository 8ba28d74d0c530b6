#pragma once

#include <fgsim/plan.hpp>

#include "analysis/analysis.hpp"

namespace fgsim {

/// Whether to look only for errors, or also for redundant barriers and waits.
enum class VerifyLevel : std::uint8_t { ErrorsOnly, ErrorsAndRedundancy };

/// Checks a plan against the rules in docs/plan-format.md. `analysis` must hold no error. The plan's ids must be valid
/// for the frame and the device, as the plan reader and the API ensure.
Diagnostics verify_plan(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device,
                        VerifyLevel level);

/// Whether the plan's ranges, states and values are legal. Such a plan can be timed and drawn even if it is invalid.
bool is_well_formed(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device);

} // namespace fgsim
