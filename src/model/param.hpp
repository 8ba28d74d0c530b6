#pragma once

#include <string>
#include <vector>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

enum class ParamType : std::uint8_t { Number, Time, Size, Flag, Text };

/// One of a frame's `params`. Its values are written as `--set` takes them.
struct Param {
    std::string name;
    ParamType type = ParamType::Number;
    /// The value that this run uses.
    std::string value;
    /// The values that the file lists, which `--matrix` tries.
    std::vector<std::string> values;
    Location location;
};

} // namespace fgsim
