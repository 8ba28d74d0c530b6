#pragma once

#include <map>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

/// Adds a note to the last diagnostic of each code that says how many more were omitted. `counts` includes the
/// diagnostics that are shown.
void note_omitted(Diagnostics& shown, const std::map<Code, std::size_t>& counts);

} // namespace fgsim
