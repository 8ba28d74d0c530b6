#pragma once

#include <optional>

#include <fgsim/frame.hpp>

#include "yaml/read_diagnostics.hpp"

// Reads the `cpu` key of a frame or of a pass. The analysis checks the ranges of the values.
namespace fgsim {

std::optional<FrameCpu> read_frame_cpu(const Entry& entry, ReadDiagnostics& diagnostics);
std::optional<PassCpu> read_pass_cpu(const Entry& entry, ReadDiagnostics& diagnostics);

} // namespace fgsim
