#pragma once

#include "report/ci/verdict.hpp"

// The results of `check` and `verify`, each as one document for a CI system.
namespace fgsim {

/// SARIF 2.1.0. `version` is fgsim's.
std::string sarif_report(std::span<const Verdict> verdicts, std::string_view version);

/// JUnit XML, with a test case for each verdict.
std::string junit_report(std::span<const Verdict> verdicts);

/// Workflow commands of GitHub Actions, and a plain line for each verdict.
std::string github_report(std::span<const Verdict> verdicts);

/// A table and a list, short enough for a comment on a pull request.
std::string markdown_report(std::span<const Verdict> verdicts);

} // namespace fgsim
