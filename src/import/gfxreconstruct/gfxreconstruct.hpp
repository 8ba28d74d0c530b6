#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>

#include <fgsim/diagnostic.hpp>

#include "import/imported.hpp"

namespace fgsim {

/// Imports one frame from the JSON lines that gfxrecon-convert writes, reading the stream once. Frames count from 1.
/// The default is frame 2, because frame 1 includes the program's setup. If frame 2 is empty or is not presented, the
/// default is the first frame that has a pass.
Result<Imported> import_gfxreconstruct(std::istream& lines, const std::string& path,
                                       std::optional<std::uint32_t> frame);

} // namespace fgsim
