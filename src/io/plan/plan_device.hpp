#pragma once

#include <optional>
#include <string>

#include <fgsim/device.hpp>
#include <fgsim/diagnostic.hpp>

namespace fgsim {

/// A device profile, or the errors of loading it.
struct LoadedDevice {
    /// The name of a built-in profile, or the path of the file that was read or has the errors.
    std::string file;
    Result<Device> device;
};

/// Loads the profile that a plan's `device` names, which must be known before the rest of the plan can be read. Returns
/// nothing if the plan names none, or does not parse; `read_plan` reports that.
std::optional<LoadedDevice> load_plan_device(const std::string& text, const std::string& path);

} // namespace fgsim
