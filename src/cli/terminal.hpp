#pragma once

#include <cstdio>
#include <string_view>

#include "diagnostics/printer.hpp"

namespace fgsim::cli {

/// Has the standard streams pass bytes unchanged, and a write that fails return an error.
void prepare_streams();

/// Whether the write that has just failed went to a pipe that nothing reads any more.
bool reader_has_gone(std::FILE* stream);

/// On for a terminal, unless NO_COLOR is set or TERM is "dumb".
Color color_for(std::FILE* stream);

/// Keeps one line up to date on standard error, if that is a terminal. Any thread may call these.
void show_progress(std::string_view search, int percent);
void clear_progress();

} // namespace fgsim::cli
