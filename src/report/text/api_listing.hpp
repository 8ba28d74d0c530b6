#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

enum class GraphicsApi : std::uint8_t { Vulkan, D3d12 };

/// Lists the plan's commands, with each barrier in the terms of Vulkan or D3D12. The outcome must have a run.
std::string api_listing(const Outcome& outcome, GraphicsApi api);

} // namespace fgsim
