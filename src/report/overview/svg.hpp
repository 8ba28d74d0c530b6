#pragma once

#include "report/overview/drawing.hpp"

namespace fgsim::overview {

std::string svg_text(const Drawing& drawing);

} // namespace fgsim::overview
