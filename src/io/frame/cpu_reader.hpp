#pragma once

#include <optional>

#include <fgsim/frame.hpp>

#include "yaml/read_diagnostics.hpp"

// The `cpu` keys of a frame and of a pass. The analysis checks their ranges.
namespace fgsim {

std::optional<FrameCpu> read_frame_cpu(const Entry& entry, ReadDiagnostics& diagnostics);
std::optional<PassCpu> read_pass_cpu(const Entry& entry, ReadDiagnostics& diagnostics);

} // namespace fgsim
