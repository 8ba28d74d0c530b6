#pragma once

#include "report/ci/check_result.hpp"

// Each function writes the results of `check` or `verify` as one document for a CI system.
namespace fgsim {

/// SARIF 2.1.0. `version` is the version of fgsim.
std::string sarif_report(std::span<const CheckResult> results, std::string_view version);

/// JUnit XML, with a test case for each result.
std::string junit_report(std::span<const CheckResult> results);

/// A GitHub Actions workflow command for each diagnostic, then a plain line for each result.
std::string github_report(std::span<const CheckResult> results);

/// A table of results and a list of diagnostics, short enough for a comment on a pull request.
std::string markdown_report(std::span<const CheckResult> results);

} // namespace fgsim
