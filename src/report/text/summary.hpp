#pragma once

#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// Passes, synchronisation, memory and time on one screen. The outcome must have a run.
std::string summary_text(const Outcome& outcome);

/// "--order levels --no-cull".
std::string options_text(const CompileOptions& options);

/// The main figures in a few words, with no line end.
std::string headline(const Summary& summary);

/// One line: the file, whether it passed, and the main figures if `with_figures` and there are any.
std::string verdict_text(const Outcome& outcome, bool ok, bool with_figures);

/// The wall time that each stage of fgsim took.
std::string stage_times_text(const Outcome& outcome);

} // namespace fgsim
