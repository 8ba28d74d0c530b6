#pragma once

#include "rhi/findings.hpp"

namespace fgsim::rhi {

/// A finding that does not follow from an earlier one, and so becomes a diagnostic.
struct RootCause {
    Finding* finding = nullptr;
    /// Present if a wait would fix the finding.
    std::optional<SuggestedWait> fix;
};

/// Drops the findings that are consequences of other errors. `findings` must be sorted in execution order.
std::vector<RootCause> find_root_causes(const IndexedPlan& indexed, const HappensBefore& happens_before,
                                        std::span<Finding* const> findings);

} // namespace fgsim::rhi
