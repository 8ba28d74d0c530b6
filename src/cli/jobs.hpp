#pragma once

#include <memory>
#include <span>

#include "cli/commands/commands.hpp"
#include "pipeline/combinations.hpp"

namespace fgsim::cli {

/// One frame with one choice of parameters. Jobs share nothing that changes, so they can run in any order.
struct Job {
    std::string path;
    /// There if the file has been read already, or is refused.
    std::shared_ptr<const Result<std::string>> text;
    Combination combination;

    Result<std::string> read() const;
};

/// A job for each path, or with `matrix` for each combination of its parameters' listed values. Nothing if a --set is
/// wrong, which is printed.
std::optional<std::vector<Job>> list_jobs(std::span<const std::string> paths, const FrameOptions& options,
                                          bool matrix = false);
/// The same for inputs that may have been read already.
std::optional<std::vector<Job>> settle_jobs(std::vector<Job> inputs, const FrameOptions& options, bool matrix = false);

} // namespace fgsim::cli
