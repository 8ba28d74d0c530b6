#pragma once

#include <map>

#include "advise/baseline.hpp"

// Changes that add a resource and leave every pass reading the same contents as before.
namespace fgsim::advising {

/// The passes at which the resource starts afresh, so that the uses above and below could be of two resources.
std::vector<PassId> split_points(const Baseline& baseline, ResourceId resource);

/// Gives the uses between each two of `points` a resource of their own. The kind and the aim are left to the caller.
Change split_resource(const Baseline& baseline, ResourceId resource, const std::vector<PassId>& points);

/// Splits several resources at one pass. All of them are transient, or none is.
Change split_at(const Baseline& baseline, const std::vector<ResourceId>& resources, PassId point);

/// Copies the resources above the first of `readers`, and makes those read the copies. No pass may write the resources
/// between the readers.
Change read_copies(const Baseline& baseline, const std::vector<ResourceId>& resources,
                   const std::vector<PassId>& readers);

/// Makes every pass use a transient in place of this frame's copy of a history. After each pass in `kept`, its parts
/// are copied to the history. Only the next frame can then see other contents. The action is the end of a sentence.
Change work_beside_history(const Baseline& baseline, ResourceId history,
                           const std::map<PassId, std::vector<Subresources>>& kept);

} // namespace fgsim::advising
