#pragma once

#include "cli/commands/commands.hpp"
#include "report/overview/overview.hpp"

// Writes a diagram to a path, or to standard output for "-". A path that ends in .svg, .png or .pdf gets a picture. Any
// other gets `language`, which by default is Mermaid for .mmd and otherwise DOT. No input of `outcome` is overwritten.
namespace fgsim::cli {

ExitCode write_schedule(const std::string& path, const Diagram& diagram, const Outcome& outcome,
                        std::optional<GraphLanguage> language = {});

/// Only PNG and PDF need Graphviz.
ExitCode write_overview(const std::string& path, const overview::Overview& picture, const Outcome& outcome,
                        std::optional<GraphLanguage> language = {});

} // namespace fgsim::cli
