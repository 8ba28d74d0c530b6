#pragma once

#include "analysis/dependencies.hpp"

namespace fgsim {

/// The transitive reduction: leaves out each dependency that a longer chain of others implies.
Dependencies without_implied(const Dependencies& dependencies, const PassSet& running);

} // namespace fgsim
