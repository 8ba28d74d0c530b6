#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fgsim/device.hpp>
#include <fgsim/diagnostic.hpp>

namespace fgsim {

Result<Device> read_device(std::string text, const std::string& path);

/// The profiles of profiles/, which are compiled in.
std::vector<std::string_view> builtin_device_names();
std::optional<Device> builtin_device(std::string_view name);

/// A built-in profile's name wins over a file's.
Result<Device> find_device(const std::string& name_or_path);

} // namespace fgsim
