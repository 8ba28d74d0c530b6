#pragma once

#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace fgsim::cli {

/// How a child process ended, and what it wrote to standard output.
struct ProcessResult {
    /// Set if the program could not be run at all.
    std::error_code error;
    bool succeeded = false;
    std::string output;
};

/// Runs a program from the PATH, without a shell, with `input` as its standard input. It inherits standard error.
ProcessResult run_process(std::vector<std::string> arguments, std::string_view input);

} // namespace fgsim::cli
