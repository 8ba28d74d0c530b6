#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fgsim/device.hpp>
#include <fgsim/diagnostic.hpp>

namespace fgsim {

Result<Device> read_device(std::string text, const std::string& path);

/// The built-in profiles are the files in profiles/, which are compiled into the program.
std::vector<std::string_view> builtin_device_names();
std::optional<Device> builtin_device(std::string_view name);

/// Returns the built-in profile of this name if there is one, and otherwise reads the file at this path.
Result<Device> find_device(const std::string& name_or_path);

} // namespace fgsim
