#pragma once

#include <string>

#include <fgsim/frame.hpp>
#include <fgsim/options.hpp>

#include "diagnostics/invalid_entities.hpp"
#include "model/param.hpp"

namespace fgsim {

/// As much of a frame as could be read. Every id in it is valid, even if there were errors.
struct LoadedFrame {
    Frame frame;
    InvalidEntities invalid;
    Diagnostics diagnostics;
    std::vector<Param> params;
    std::vector<std::string> included_files;
};

/// Reports errors in syntax, keys, values and names. The analysis checks what the frame means.
LoadedFrame read_frame(std::string text, const std::string& path, const LoadOptions& options = {});

/// Reads only the parameters of a frame and its included files. Returns nothing if there is an error.
std::optional<std::vector<Param>> read_params(std::string text, const std::string& path);

} // namespace fgsim
