#pragma once

#include <string>

#include <fgsim/frame.hpp>

#include "model/keywords.hpp"

namespace fgsim {

/// The greatest length of a vector, or of a side of a matrix.
inline constexpr std::uint32_t max_components = 4;

/// "float", "uint3" or "float4x3".
inline std::string type_name(const Constant& constant) {
    std::string text(keyword(constant.scalar));
    if (constant.rows > 1 || constant.columns) {
        text += std::to_string(constant.rows);
    }
    return constant.columns ? text + 'x' + std::to_string(*constant.columns) : text;
}

} // namespace fgsim
