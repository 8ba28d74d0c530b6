#pragma once

#include <cstddef>
#include <string>

namespace fgsim {

/// The result of an import: the text of a frame file.
struct Imported {
    std::string yaml;
    /// The number of "Assumed:" comments in `yaml`.
    std::size_t assumptions = 0;
};

} // namespace fgsim
