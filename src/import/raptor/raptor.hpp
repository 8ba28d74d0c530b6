#pragma once

#include <string>

#include <fgsim/diagnostic.hpp>

#include "import/imported.hpp"

namespace fgsim {

/// Turns one of the Raptor engine's graph files into a frame.
Result<Imported> import_raptor(std::string text, const std::string& path);

} // namespace fgsim
