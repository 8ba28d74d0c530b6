#pragma once

#include "language/workspace.hpp"

namespace fgsim::expand {

struct Repetition {
    Context context;
    /// "view=0/eye=left", or nothing for what is not repeated.
    std::string label;
};

/// One for each value of the indices in the node's `repeat`, the last index changing fastest. Just one if it has none.
std::vector<Repetition> repetitions(const Node& node, const Context& context, Workspace& work);

} // namespace fgsim::expand
