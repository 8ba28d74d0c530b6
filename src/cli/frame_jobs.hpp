#pragma once

#include <memory>
#include <span>

#include "cli/commands/commands.hpp"
#include "pipeline/combinations.hpp"

namespace fgsim::cli {

/// One frame with one choice of parameter values. Jobs share no mutable state, so they can run in parallel.
struct FrameJob {
    std::string path;
    /// The file's contents, or the errors that stop the job from running. Null if the file has not been read yet.
    std::shared_ptr<const Result<std::string>> text;
    Combination combination;

    Result<std::string> read() const;
};

/// Makes a job for each path or, with `matrix`, for each combination of the values that the frame's parameters list.
/// Prints an error and returns nothing if an argument of --set is invalid.
std::optional<std::vector<FrameJob>> list_jobs(std::span<const std::string> paths, const FrameOptions& options,
                                               bool matrix = false);
/// Like `list_jobs`, for inputs whose files may have been read already.
std::optional<std::vector<FrameJob>> expand_jobs(std::vector<FrameJob> inputs, const FrameOptions& options,
                                                 bool matrix = false);

} // namespace fgsim::cli
