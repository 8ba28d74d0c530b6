#pragma once

#include "language/workspace.hpp"

namespace fgsim::expand {

/// One iteration of a `repeat`, whose context holds the values of the indices.
struct Repetition {
    Context context;
    /// The indices as text, such as "view=0/eye=left". It is empty if the node has no `repeat`.
    std::string label;
};

/// Returns one repetition for each combination of the indices in the node's `repeat`, with the last index changing
/// fastest. A node without `repeat` has exactly one.
std::vector<Repetition> repetitions(const Node& node, const Context& context, Workspace& workspace);

} // namespace fgsim::expand
