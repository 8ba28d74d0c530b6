#pragma once

#include "rhi/aliasing.hpp"
#include "rhi/redundancy.hpp"

namespace fgsim::rhi {

/// Takes every cell of every resource through all the replayed frames. `waste` may be null.
void replay_subresources(const Program& program, const Evictions& evictions, Timeline& timeline, Findings& findings,
                         BarrierWaste* waste, DiagnosticCollector& collector);

} // namespace fgsim::rhi
