#pragma once

#include <vector>

#include <fgsim/plan.hpp>
#include <fgsim/timing.hpp>

namespace fgsim {

/// The passes of the limiting chain, in the order that they run. `timing` must come from simulating `plan`.
std::vector<PassId> find_limiting_chain(const Frame& frame, const Plan& plan, const Timing& timing);

/// The time from a pass's start to its end. The pass must run.
inline Duration time_taken(const Timing& timing, PassId pass) {
    return timing.passes[pass]->span.end - timing.passes[pass]->span.start;
}

/// Sorts passes by `time_taken`, the longest first. Equal ones keep their order.
std::vector<PassId> longest_first(const Timing& timing, std::vector<PassId> passes);

} // namespace fgsim
