#pragma once

#include <span>
#include <string>

#include "pipeline/outcome.hpp"

namespace fgsim {

/// One entry of the report's `results`. Entries are made one by one so that no outcome need be kept.
std::string json_result(const Outcome& outcome, bool ok);

/// The JSON report, from what `json_result` gave for each file.
std::string json_report(std::span<const std::string> results);

} // namespace fgsim
