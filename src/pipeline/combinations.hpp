#pragma once

#include <span>
#include <string>
#include <vector>

#include <fgsim/options.hpp>

#include "model/param.hpp"

namespace fgsim {

/// One choice of values for a frame's parameters.
struct Combination {
    LoadOptions load;
    /// "NAME=VALUE" for each parameter that varies.
    std::vector<std::string> varied;
    /// The index of this combination among the frame's, and their number.
    std::size_t index = 0;
    std::size_t count = 1;
};

/// Every choice among the values that `params` list and `pinned` leaves open. The last parameter changes fastest.
Result<std::vector<Combination>> combinations_of(const LoadOptions& pinned, std::span<const Param> params);

} // namespace fgsim
