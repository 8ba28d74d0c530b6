#pragma once

#include <string>

#include <doctest/doctest.h>

#include "io/frame/frame_reader.hpp"
#include "support/files.hpp"

namespace fgsim::samples {

/// Reads a file by its path from the project's top folder.
inline std::string project_file(const std::string& path) {
    const auto file = read_file(FGSIM_SOURCE_DIR "/" + path);
    REQUIRE_MESSAGE(file.value.has_value(), path);
    return *file.value;
}

inline std::string messages(const Diagnostics& diagnostics) {
    std::string text;
    for (const Diagnostic& each : diagnostics) {
        text += each.message + " (" + each.help + ")\n";
    }
    return text;
}

inline Frame valid_frame(const std::string& text) {
    LoadedFrame loaded = read_frame(text, "folder/sample.yaml");
    REQUIRE_MESSAGE(loaded.diagnostics.empty(), messages(loaded.diagnostics));
    REQUIRE_FALSE(loaded.invalid.any);
    return std::move(loaded.frame);
}

} // namespace fgsim::samples
