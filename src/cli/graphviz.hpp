#pragma once

#include <string>
#include <string_view>

#include "cli/exit_code.hpp"
#include "pipeline/outcome.hpp"

namespace fgsim::cli {

/// Whether the path ends in .svg, .png or .pdf.
bool is_image_path(const std::string& path);

bool has_graphviz();

/// Renders `dot` with Graphviz, in the format that the extension of `path` names, and saves it with `write_output`.
/// A PNG has `dpi` pixels for every 72 points.
ExitCode render_image(const std::string& path, std::string_view dot, const Outcome& outcome, int dpi = 96);

} // namespace fgsim::cli
