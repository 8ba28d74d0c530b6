#pragma once

#include <string>
#include <string_view>

#include "pipeline/outcome.hpp"

// Helpers for tests that are written in the input language. A frame may use *color, *depth, *buffer and *out as
// shorthand for common resource definitions.
namespace fgsim::test {

Device device(std::string_view name = "generic");

Outcome check(std::string_view frame, const CompileOptions& options = {}, const Device& on = device());
/// Returns the software RHI's diagnostics for a plan, including redundant barriers and waits. The frame must have no
/// error.
Diagnostics verify(std::string_view frame, std::string_view plan, const Device& on = device());
/// The compiled plan as YAML. The frame must have no error.
std::string plan_text(const Outcome& outcome);

/// Returns the codes in order, separated by spaces.
std::string codes(const Diagnostics& diagnostics);
std::string error_codes(const Diagnostics& diagnostics);
/// Returns every message, note and help text, each on its own line.
std::string text_of(const Diagnostics& diagnostics);
bool mentions(std::string_view text, std::string_view part);

PassId pass_named(const Outcome& outcome, std::string_view name);
ResourceId resource_named(const Outcome& outcome, std::string_view name);

} // namespace fgsim::test
