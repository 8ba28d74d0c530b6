#pragma once

#include <string>

#include <fgsim/device.hpp>
#include <fgsim/plan.hpp>

namespace fgsim {

/// Checks the plan's shape and its names. Whether it makes sense is for the RHI to say.
Result<Plan> read_plan(std::string text, const std::string& path, const Frame& frame, const Device& device);

} // namespace fgsim
