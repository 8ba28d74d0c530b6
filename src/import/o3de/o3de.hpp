#pragma once

#include <string>

#include <fgsim/frame.hpp>

#include "import/imported.hpp"

namespace fgsim {

/// Turns a render pipeline from the `.pass` files under `folder` into a frame that draws to a window of this size.
Result<Imported> import_o3de(const std::string& folder, const std::string& pipeline, Extent window);

} // namespace fgsim
