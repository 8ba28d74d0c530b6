#pragma once

#include <functional>

#include "cli/commands/commands.hpp"
#include "cli/jobs.hpp"
#include "pipeline/outcome.hpp"

// From a path and options to an outcome: the start of every command that runs a frame.
namespace fgsim::cli {

Outcome run_frame(const Job& job, const Device& device, const FrameOptions& options);

/// The same with a given plan in place of the compiler's.
Outcome run_plan(const Job& job, const std::string& plan_path, const Device& device, const FrameOptions& options);

/// Ends the line of progress, and prints the timings if they were asked for.
void after_run(const Outcome& outcome, const FrameOptions& options);

/// For commands whose output is data: diagnostics go to standard error, and `write` is called only if the frame passes.
ExitCode with_frame(const std::string& path, const FrameOptions& options,
                    const std::function<ExitCode(const Outcome&)>& write);

/// The same for commands that show a run, which is most wanted where it fails: `write` is also called for a frame over
/// its budget or with warnings under --strict, and for a given plan with errors. `plan` is empty for the compiler's.
ExitCode with_frame_to_show(const std::string& path, const std::string& plan, const FrameOptions& options,
                            const std::function<ExitCode(const Outcome&)>& write);

} // namespace fgsim::cli
