#pragma once

#include <fgsim/diagnostic.hpp>

#include "import/imported.hpp"

namespace fgsim {

/// Imports the graphs that Unreal Engine 4's r.CompositionGraphDebug prints to the log.
Result<Imported> import_ue4_log(std::string text, const std::string& path);

} // namespace fgsim
