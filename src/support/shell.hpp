#pragma once

#include <span>
#include <string>

namespace fgsim {

/// Joins arguments into a command line to paste into a shell. Double quotes are used where they are enough, because the
/// shells of Windows accept them too.
std::string shell_line(std::span<const std::string> arguments);

} // namespace fgsim
