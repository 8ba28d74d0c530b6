#pragma once

#include <functional>

#include "cli/commands/commands.hpp"
#include "cli/frame_jobs.hpp"
#include "pipeline/outcome.hpp"

// Turns a path and options into an `Outcome`. Every command that runs a frame starts here.
namespace fgsim::cli {

/// Reads, compiles, verifies and times the job's frame.
Outcome run_frame(const FrameJob& job, const Device& device, const FrameOptions& options);

/// Like `run_frame`, but verifies and times the plan at `plan_path` instead of the compiler's plan.
Outcome run_plan(const FrameJob& job, const std::string& plan_path, const Device& device, const FrameOptions& options);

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

} // namespace fgsim::cli
