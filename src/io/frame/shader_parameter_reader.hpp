#pragma once

#include <array>
#include <string_view>

#include "io/frame/frame_read_context.hpp"

namespace fgsim {

inline constexpr std::array<std::string_view, 6> resource_parameter_types{
    "texture", "rw_texture", "buffer", "rw_buffer", "uniform_buffer", "acceleration_structure"};

/// Reads a pass's shader parameters into its constants and uses. The pass's type must already have been read.
void read_parameters(const Entry& parameters, Pass& pass, FrameReadContext& context);

} // namespace fgsim
