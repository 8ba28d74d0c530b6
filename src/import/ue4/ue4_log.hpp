#pragma once

#include <fgsim/diagnostic.hpp>

#include "import/imported.hpp"

namespace fgsim {

/// From what Unreal Engine 4's r.CompositionGraphDebug prints.
Result<Imported> import_ue4_log(std::string text, const std::string& path);

} // namespace fgsim
