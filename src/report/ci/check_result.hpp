#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// The part of an `Outcome` that the CI formats need. It is small, so one can be kept for every frame that is checked.
struct CheckResult {
    std::string file;
    std::optional<std::string> plan_file;
    /// With --matrix, this holds "NAME=VALUE" for each parameter that varies.
    std::vector<std::string> settings;
    bool ok = false;
    Diagnostics diagnostics;
    std::optional<Summary> summary;
    std::optional<Summary> engine_order;
    /// The longest passes of the limiting chain, as plain text.
    std::string limiting_chain;
};

/// Returns "frame.yaml", "frame.yaml with plan.json" or "frame.yaml with taa=true eyes=2", without escaping.
std::string input_description(const CheckResult& result);

/// Returns text such as "ok" or "failed, 2 errors".
std::string status_text(const CheckResult& result);

/// Whether an input file could not be read, and so was not checked.
bool has_io_error(const CheckResult& result);

/// Returns the diagnostics of all results, each with a file in its location. A diagnostic that occurs in several
/// combinations of a frame's parameters is returned once. Unless it occurs in all of them, its message says in how
/// many, and names the first.
Diagnostics distinct_diagnostics(std::span<const CheckResult> results);

} // namespace fgsim
