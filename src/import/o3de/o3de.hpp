#pragma once

#include <string>

#include <fgsim/frame.hpp>

#include "import/imported.hpp"

namespace fgsim {

/// Imports a render pipeline from the `.pass` files under `folder`. `window` is the size of the swap chain.
Result<Imported> import_o3de(const std::string& folder, const std::string& pipeline, Extent window);

} // namespace fgsim
