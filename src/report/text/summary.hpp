#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// Summarizes passes, synchronization, memory and time on one screen. The outcome must have a run.
std::string summary_text(const Outcome& outcome);

/// Names the frame, its device and its options, without a newline.
std::string frame_heading(const Outcome& outcome);

/// Returns the options as they are typed, such as "--order levels --no-cull".
std::string options_text(const CompileOptions& options);

/// Returns the main metrics on one line, without a newline.
std::string metrics_line(const Summary& summary, const std::optional<Summary>& engine_order = {});

/// Returns a line that names the file and says whether it passed. `with_metrics` adds the main metrics, if the frame
/// ran.
std::string status_line(const Outcome& outcome, bool ok, bool with_metrics);

/// Lists the wall time that each stage of fgsim took.
std::string stage_times_text(const Outcome& outcome);

} // namespace fgsim
