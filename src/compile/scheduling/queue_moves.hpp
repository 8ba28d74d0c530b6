#pragma once

#include "compile/scheduling/candidate.hpp"

namespace fgsim::compiler {

/// Puts moved tasks back on graphics, singly and in chains, for as long as that lowers the candidate's rank.
Candidate undo_losing_moves(const CompileContext& context, const Tasks& tasks, Candidate candidate);

} // namespace fgsim::compiler
