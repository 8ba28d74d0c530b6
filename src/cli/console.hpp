#pragma once

#include <cstdio>
#include <optional>
#include <string>
#include <string_view>

#include <fgsim/diagnostic.hpp>

#include "cli/exit_code.hpp"
#include "pipeline/outcome.hpp"

// The standard streams, and the files named on the command line, where "-" stands for a standard stream.
namespace fgsim::cli {

ExitCode exit_code_for(const Diagnostics& diagnostics, bool strict = false);

/// On standard output, byte for byte.
ExitCode print(std::string_view text);
/// The same for whole lines that people read: no name in them can pass for a command in a CI log.
ExitCode print_text(std::string_view text);
/// As `print_text`, on standard error.
void print_stderr(std::string_view text);
/// Prints them on standard error, and gives their exit code.
ExitCode print_diagnostics(const Diagnostics& diagnostics, bool strict = false);
/// Prints an error that has no place in any input on standard error.
ExitCode usage_error(std::string_view message, std::string_view help = {});

/// For "-" given as two inputs.
ExitCode refuse_second_stdin();

/// Nothing if reading fails; `errno` says why.
std::optional<std::string> read_stream(std::FILE* stream);

/// What diagnostics call the input.
std::string input_name(const std::string& path);
Result<std::string> read_input(const std::string& path);

/// Whole or not at all, and never over the file `input`.
ExitCode write_output(const std::string& path, std::string_view contents, const std::string& input);
/// The same, and never over the outcome's frame or a file that it includes.
ExitCode write_output(const std::string& path, std::string_view contents, const Outcome& outcome);
bool is_input(const std::string& path, const Outcome& outcome);

/// In lower case, with its dot.
std::string ending_of(const std::string& path);

} // namespace fgsim::cli
