#pragma once

#include <fgsim/plan.hpp>

#include "analysis/analysis.hpp"

namespace fgsim {

/// Whether to look only for errors, or also for redundant barriers and waits.
enum class Scrutiny : std::uint8_t { ErrorsOnly, ErrorsAndWaste };

/// Checks a plan against the rules in docs/plan-format.md. `analysis` must hold no error, but the plan may be anything.
Diagnostics verify_plan(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device,
                        Scrutiny level);

/// Whether the plan refers only to things that exist. Such a plan can be timed and drawn even if it is invalid.
bool is_well_formed(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device);

} // namespace fgsim
