#pragma once

#include "analysis/dependencies.hpp"

namespace fgsim {

enum class QueueChoice : std::uint8_t { AsRequested, MainOnly, Free };

/// A lower bound on the frame time: no plan is shorter than the work that one queue, or some set of queues, must do.
Duration frame_time_bound(const Analysis& analysis, const PassSet& running, const Device& device, QueueChoice choice);

} // namespace fgsim
