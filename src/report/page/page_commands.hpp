#pragma once

#include <algorithm>

#include <fgsim/plan.hpp>

namespace fgsim {

/// How many commands the page shows for one of the plan's. Each barrier of a pipeline barrier is a command there, so
/// that it can be selected and marked alone.
inline std::size_t page_command_count(const Command& command) {
    const auto* call = command.as<PipelineBarrier>();
    return call != nullptr ? std::max<std::size_t>(call->barriers.size(), 1) : 1;
}

} // namespace fgsim
