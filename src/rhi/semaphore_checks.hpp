#pragma once

#include "rhi/happens_before.hpp"

namespace fgsim::rhi {

/// Checks that no binary semaphore is signaled while it may still be in use, and that acquires and presents pair up.
void check_semaphores(const IndexedPlan& indexed, HappensBefore& happens_before, DiagnosticCollector& collector);

/// The error for a wait on a binary semaphore that has no signal left for it.
Diagnostic explain_unsignaled_semaphore(const IndexedPlan& indexed, CommandId wait);

/// Whether a wait for a binary semaphore has a signal that can end it.
bool has_signal(const IndexedPlan& indexed, CommandId wait);

} // namespace fgsim::rhi
