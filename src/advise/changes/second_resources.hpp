#pragma once

#include "advise/baseline.hpp"

// Changes that add a resource and leave every pass reading the same contents as before.
namespace fgsim::advising {

/// The passes at which the resource starts afresh, so that the uses above and below could be of two resources.
std::vector<PassId> split_points(const Baseline& baseline, ResourceId resource);

/// Gives the uses between each two of `points` a resource of their own. The kind and the aim are left to the caller.
Change split_resource(const Baseline& baseline, ResourceId resource, const std::vector<PassId>& points);

/// Adds a pass above the first of `users` that copies the resource, and makes them use the copy. No other pass may
/// write the resource between them.
Change use_copy(const Baseline& baseline, ResourceId resource, const std::vector<PassId>& users);

} // namespace fgsim::advising
