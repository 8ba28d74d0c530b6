#pragma once

#include <functional>

#include "cli/commands/commands.hpp"
#include "cli/frame_jobs.hpp"
#include "io/plan/plan_device.hpp"
#include "pipeline/outcome.hpp"

// Turns a path and options into an `Outcome`. Every command that runs a frame starts here.
namespace fgsim::cli {

/// A plan that the user gave. It is read once, before the device is chosen, because it may be standard input.
struct PlanInput {
    std::string name;
    Result<std::string> text;
};

PlanInput read_plan_input(const std::string& path);

/// The options that compile by an API's rules. `profile` is the API's own built-in profile, which becomes the default.
FrameOptions for_api(FrameOptions options, const std::string& profile);

/// Loads the profile that --device names, or else the one that the plan names, or else `generic`.
LoadedDevice choose_device(const FrameOptions& options, const PlanInput& plan = {});

/// Reads, compiles, verifies and times the job's frame.
Outcome run_frame(const FrameJob& job, const Device& device, const FrameOptions& options);

/// Like `run_frame`, but verifies and times the given plan instead of the compiler's plan.
Outcome run_plan(const FrameJob& job, PlanInput plan, const Device& device, const FrameOptions& options);

/// Clears the progress line, and prints the wall time of each stage if --timings was given.
void finish_run(const Outcome& outcome, const FrameOptions& options);

/// Runs a frame for a command whose output is data. Diagnostics go to standard error, and `write` is called only if the
/// frame passes.
ExitCode with_passing_frame(const std::string& path, const FrameOptions& options,
                            const std::function<ExitCode(const Outcome&)>& write);

/// Runs a frame for a command that visualizes or explains it, which is most useful when the frame fails. So `write` is
/// also called for a frame that is over its budget or has warnings under --strict, and for a given plan with errors. An
/// empty `plan` selects the compiler's plan.
ExitCode with_frame_even_if_failed(const std::string& path, const std::string& plan, const FrameOptions& options,
                                   const std::function<ExitCode(const Outcome&)>& write);

/// Like `with_frame_even_if_failed` for the compiler's plan, but a broken budget is neither printed nor an error.
ExitCode with_frame_ignoring_budgets(const std::string& path, const FrameOptions& options,
                                     const std::function<ExitCode(const Outcome&)>& write);

} // namespace fgsim::cli
