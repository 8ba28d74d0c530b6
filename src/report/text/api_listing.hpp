#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

enum class GraphicsApi : std::uint8_t { Vulkan, D3d12 };

/// The plan's command lists, with each barrier in the words of an API. The outcome must have a run.
std::string api_listing(const Outcome& outcome, GraphicsApi api);

} // namespace fgsim
