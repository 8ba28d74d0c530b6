#pragma once

#include <map>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

/// Says on the last diagnostic of each code how many more were past the limit. `counts` includes those that are shown.
void note_omitted(Diagnostics& shown, const std::map<Code, std::size_t>& counts);

} // namespace fgsim
