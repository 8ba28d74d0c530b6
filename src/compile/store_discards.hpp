#pragma once

#include "compile/transitions.hpp"

namespace fgsim::compiler {

/// A discard after each render pass for the attachments that it draws to and nothing reads again, so that a tile-based
/// GPU does not write them to memory.
std::vector<CellBarrier> discards_of_unread_attachments(const Job& job, const Tasks& tasks, const Schedule& schedule);

} // namespace fgsim::compiler
