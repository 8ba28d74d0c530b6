#pragma once

#include <fgsim/options.hpp>

#include "language/workspace.hpp"
#include "model/param.hpp"

// Expands a frame that uses the language of docs/language.md into a plain frame. expand.cpp has an overview.
namespace fgsim::expand {

/// The result of expanding a frame.
struct Expansion {
    /// The tree of the plain frame, which the workspace owns. Empty if there was an error or only parameters were read.
    std::optional<Node> root;
    std::vector<Param> params;
    std::vector<std::string> included_files;
};

enum class ExpansionMode : std::uint8_t { ParamsOnly, Full };

/// Whether the frame uses any feature of the language. If it does not, the frame reader can read the tree directly.
bool needs_expansion(const Node& root);

Expansion expand_frame(const Node& root, const LoadOptions& options, ExpansionMode mode, Workspace& workspace);

} // namespace fgsim::expand
