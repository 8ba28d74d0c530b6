#pragma once

#include <cstdint>

namespace fgsim::cli {

/// When several codes apply, the program exits with the greatest.
enum class ExitCode : std::uint8_t {
    Ok = 0,
    /// The input has an error.
    Rejected = 1,
    /// Wrong usage, or a file or program that cannot be read, written or run.
    UsageError = 2,
};

} // namespace fgsim::cli
