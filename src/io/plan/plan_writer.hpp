#pragma once

#include <string>

#include <fgsim/device.hpp>
#include <fgsim/plan.hpp>

// Writes a plan with one command per line, omitting default values. The plan's ids must be valid for the frame and the
// device.
namespace fgsim {

std::string plan_to_json(const Plan& plan, const Frame& frame, const Device& device);
std::string plan_to_yaml(const Plan& plan, const Frame& frame, const Device& device);

/// One command on one line, as it would be written in a plan file. Pass the plan's `semaphores` if it may name one.
std::string command_to_yaml(const Command& command, const Frame& frame, const Device& device,
                            const IdVector<SemaphoreId, Semaphore>& semaphores = {});

} // namespace fgsim
