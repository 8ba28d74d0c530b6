#pragma once

#include <optional>

#include <fgsim/sync.hpp>

#include "yaml/read_diagnostics.hpp"

// Value readers for Vulkan's names. A mask is one name, a list of names, or `A | B` as it is pasted from code.
namespace fgsim {

std::optional<StageMask> read_stage_mask(const Entry& entry, ReadDiagnostics& diagnostics);
std::optional<AccessMask> read_access_mask(const Entry& entry, ReadDiagnostics& diagnostics);
std::optional<ImageLayout> read_layout(const Entry& entry, ReadDiagnostics& diagnostics);

} // namespace fgsim
