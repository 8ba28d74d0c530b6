#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>

#include <fgsim/diagnostic.hpp>

#include "import/imported.hpp"

namespace fgsim {

/// Reads the JSON lines of gfxrecon-convert once, from start to end. Frames count from 1. With no `frame` it takes the
/// second if that is presented, as the first holds the program's set-up.
Result<Imported> import_gfxreconstruct(std::istream& lines, const std::string& path,
                                       std::optional<std::uint32_t> frame);

} // namespace fgsim
