#pragma once

#include "compile/memory.hpp"

namespace fgsim::compiler {

struct CommandLists {
    IdVector<QueueId, std::vector<Command>> commands;
    IdVector<QueueId, std::vector<CommandReason>> reasons;
};

/// Writes the steps out, with their barriers joined into ranges and gathered into as few batches as their windows
/// allow.
CommandLists record_commands(const Job& job, const Tasks& tasks, const Steps& steps,
                             const std::vector<CellBarrier>& barriers, const std::vector<Ordering>& waits,
                             const Memory& memory);

} // namespace fgsim::compiler
