#pragma once

#include <string>

#include <fgsim/frame.hpp>
#include <fgsim/options.hpp>

#include "diagnostics/invalid_entities.hpp"
#include "model/param.hpp"

namespace fgsim {

/// As much of a frame as could be read. Every id in it is valid, whatever the diagnostics.
struct LoadedFrame {
    Frame frame;
    InvalidEntities invalid;
    Diagnostics diagnostics;
    std::vector<Param> params;
    std::vector<std::string> included_files;
};

/// Reports what only the text shows. What the frame means is for analysis to check.
LoadedFrame read_frame(std::string text, const std::string& path, const LoadOptions& options = {});

/// The parameters of a frame and of the files that it includes. Nothing if an error hides them.
std::optional<std::vector<Param>> read_params(std::string text, const std::string& path);

} // namespace fgsim
