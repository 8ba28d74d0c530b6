#pragma once

#include "compile/barriers/cell_barriers.hpp"
#include "compile/fences/fence_placement.hpp"
#include "compile/packing/packing.hpp"

namespace fgsim::compiler {

/// When each block is in use on each queue. A block is a transient that takes heap memory, and blocks are numbered in
/// order of first use.
struct Lifetimes {
    IdVector<BlockId, ResourceId> resources;
    /// For each queue, the `timestamp_after` the first and the last step that access the block, or 0 if none does.
    VectorClocks<BlockId> first;
    VectorClocks<BlockId> last;
    /// If true, other blocks may reuse the memory of a block after its step in `free_after`, and fences are added to
    /// make that safe. If false, they may reuse it only where the existing fences allow.
    bool may_add_fences = false;
    IdVector<BlockId, StepId> free_after;
};

Lifetimes find_lifetimes(const CompileContext& context, const Schedule& schedule, const Steps& steps,
                         const Transitions& transitions);

/// Builds the packing problem for `blocks`, which must be in increasing order. In the result, a block is numbered by
/// its index in `blocks`.
PackingProblem packing_problem(const CompileContext& context, const Steps& steps, const FencePlacement& fences,
                               const Lifetimes& lifetimes, std::span<const BlockId> blocks);

} // namespace fgsim::compiler
