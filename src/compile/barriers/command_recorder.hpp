#pragma once

#include "compile/fences/swapchain_images.hpp"
#include "compile/memory/memory_placement.hpp"

namespace fgsim::compiler {

/// The commands of each queue, and the reason for each command.
struct CommandLists {
    IdVector<QueueId, std::vector<Command>> commands;
    IdVector<QueueId, std::vector<CommandReason>> reasons;
};

/// Turns the steps into command lists, with their waits, signals, acquires, presents and batched barriers.
CommandLists record_commands(const CompileContext& context, const Tasks& tasks, const Steps& steps,
                             const std::vector<CellBarrier>& barriers, const std::vector<Ordering>& waits,
                             const std::vector<HeldImage>& images, const MemoryPlacement& memory);

} // namespace fgsim::compiler
