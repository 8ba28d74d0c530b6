#pragma once

#include <string>

#include <fgsim/device.hpp>
#include <fgsim/plan.hpp>

namespace fgsim {

/// Reports errors in the plan's syntax, keys, values and names. The simulated RHI checks whether the plan is valid.
Result<Plan> read_plan(std::string text, const std::string& path, const Frame& frame, const Device& device);

} // namespace fgsim
