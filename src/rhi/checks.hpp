#pragma once

#include "diagnostics/collector.hpp"
#include "rhi/findings.hpp"

// The rules that need no replay of states and contents.
namespace fgsim::rhi {

/// Whether the plan means anything at all. No other check may run if this one reports an error.
void check_form(const Subject& subject, DiagnosticCollector& collector);
/// Each live pass runs once, on a queue that supports it, and so does each barrier.
void check_commands(const Program& program, DiagnosticCollector& collector);
void check_after(const Program& program, Timeline& timeline, Findings& findings);
void check_merges(const Program& program, DiagnosticCollector& collector);

struct Region {
    HeapId heap;
    Bytes start = 0;
    Bytes end = 0;
};
/// Where each well-placed resource lies. For the others `heap` is invalid.
IdVector<ResourceId, Region> check_placements(const Program& program, DiagnosticCollector& collector);

/// Whether `check_commands` accepts the command on its queue.
bool fits_queue(const Program& program, CommandId id);

} // namespace fgsim::rhi
