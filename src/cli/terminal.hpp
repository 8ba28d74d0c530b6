#pragma once

#include <cstdio>
#include <string_view>

#include "diagnostics/printer.hpp"

namespace fgsim::cli {

/// Puts the standard streams in binary mode, and makes a failed write return an error instead of raising a signal.
void prepare_streams();

/// Whether the write that has just failed went to a pipe whose reader has closed it.
bool is_broken_pipe(std::FILE* stream);

/// Color is on for a terminal, unless NO_COLOR is set or TERM is "dumb".
Color color_for(std::FILE* stream);

/// These update and erase a progress line on standard error, if that is a terminal. Both are thread-safe.
void show_progress(std::string_view search, int percent);
void clear_progress();

} // namespace fgsim::cli
