#pragma once

#include "analysis/dependencies.hpp"

namespace fgsim {

/// Returns the dependencies between running passes, without those that a longer chain of dependencies implies.
Dependencies transitive_reduction(const Dependencies& dependencies, const PassSet& running);

} // namespace fgsim
