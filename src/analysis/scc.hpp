#pragma once

#include "analysis/dependencies.hpp"

namespace fgsim {

/// A number for each pass. Passes that depend on each other in a loop have the same one.
using Components = IdVector<PassId, std::size_t>;

Components strong_components(const Dependencies& dependencies);

} // namespace fgsim
