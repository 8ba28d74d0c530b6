#pragma once

#include "rhi/static_checks.hpp"
#include "rhi/verify.hpp"

namespace fgsim::rhi {

/// Checks the ordering, states, contents, ownership and aliasing of every resource, and reports all findings.
void check_by_state_rules(const IndexedPlan& indexed, const IdVector<ResourceId, HeapRange>& heap_ranges,
                          VerifyLevel level, HappensBefore& happens_before, Findings& findings,
                          DiagnosticCollector& collector);

} // namespace fgsim::rhi
