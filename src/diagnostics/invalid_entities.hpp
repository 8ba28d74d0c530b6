#pragma once

#include <set>

#include <fgsim/ids.hpp>

namespace fgsim {

/// What a loader could only guess at. Analysis stays silent about it, so that one slip gives one message.
struct InvalidEntities {
    /// Any error at all: warnings about the whole frame would be guesses too.
    bool any = false;
    /// Resources whose declaration is faulty, or that lost one of their uses.
    std::set<ResourceId> resources;
    /// Passes whose type or queue is faulty.
    std::set<PassId> passes;
};

} // namespace fgsim
