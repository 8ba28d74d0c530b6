#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// What the formats for CI keep of an outcome.
struct Verdict {
    std::string file;
    std::optional<std::string> plan_file;
    /// Under --matrix: "NAME=VALUE" for each parameter that varies.
    std::vector<std::string> settings;
    bool ok = false;
    Diagnostics diagnostics;
    std::optional<Summary> summary;
};

/// "frame.yaml", "frame.yaml with plan.json" or "frame.yaml with taa=true eyes=2". Not escaped.
std::string subject_of(const Verdict& verdict);

/// "ok", or "failed, 2 errors".
std::string result_of(const Verdict& verdict);

/// Whether an input was out of reach, and so was not checked.
bool is_unread(const Verdict& verdict);

/// Each has a file. One that several of a frame's combinations share comes once, and its message says where it is found
/// unless that is in all of them.
Diagnostics distinct_diagnostics(std::span<const Verdict> verdicts);

} // namespace fgsim
