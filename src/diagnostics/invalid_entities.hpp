#pragma once

#include <set>

#include <fgsim/ids.hpp>

namespace fgsim {

/// The passes and resources that had an error when they were loaded. The analysis reports nothing more about them, so
/// that one mistake gives one message.
struct InvalidEntities {
    /// Whether loading found any error. Warnings about the whole frame would then be unreliable.
    bool any = false;
    /// Resources whose declaration has an error, or that are named by a use which could not be read.
    std::set<ResourceId> resources;
    /// Passes whose type or queue has an error.
    std::set<PassId> passes;
};

} // namespace fgsim
