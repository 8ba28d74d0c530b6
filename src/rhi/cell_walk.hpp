#pragma once

#include "rhi/aliasing.hpp"
#include "rhi/redundancy.hpp"

namespace fgsim::rhi {

/// Checks the ordering, state, contents and ownership of every cell of every resource, over all simulated frames.
/// `redundancy` is null unless redundant barriers are to be found too.
void walk_cells(const IndexedPlan& indexed, const Evictions& evictions, HappensBefore& happens_before,
                Findings& findings, RedundantBarrierFinder* redundancy, DiagnosticCollector& collector);

} // namespace fgsim::rhi
