#pragma once

#include <fgsim/options.hpp>

#include "language/workspace.hpp"
#include "model/param.hpp"

// From a frame in the language of docs/language.md to the tree of a plain one.
namespace fgsim::expand {

struct Expansion {
    /// Lives as long as the workspace. Nothing if there was an error.
    std::optional<Node> root;
    std::vector<Param> params;
    std::vector<std::string> included_files;
};

enum class Goal : std::uint8_t { ParamsOnly, Whole };

/// If not, the frame reader can take the tree as it is.
bool needs_expansion(const Node& root);

Expansion expand_frame(const Node& root, const LoadOptions& options, Goal goal, Workspace& work);

} // namespace fgsim::expand
