#pragma once

#include "compile/fence_placement.hpp"
#include "compile/packing/packing.hpp"
#include "compile/transitions.hpp"

namespace fgsim::compiler {

/// When each transient that takes heap memory is in use, on each queue. Blocks are numbered in the order that they
/// start.
struct Lifetimes {
    IdVector<BlockId, ResourceId> resources;
    /// `through` the first and the last step that touch it on each queue, or 0.
    Clocks<BlockId> first;
    Clocks<BlockId> last;
    /// If so, a block is free for others after its step in `free_after`, whatever the fences are.
    bool may_add_fences = false;
    IdVector<BlockId, StepId> free_after;
};

Lifetimes find_lifetimes(const Job& job, const Schedule& schedule, const Steps& steps, const Transitions& transitions);

/// The packing problem for some of the blocks, given in rising order. Two may share bytes only if fences, or the order
/// of one queue, put every use of one before every use of the other.
PackingProblem packing_problem(const Job& job, const Steps& steps, const Fences& fences, const Lifetimes& lifetimes,
                               std::span<const BlockId> blocks);

} // namespace fgsim::compiler
