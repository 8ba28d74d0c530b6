#pragma once

#include <string>

#include <fgsim/device.hpp>
#include <fgsim/diagnostic.hpp>
#include <fgsim/frame.hpp>
#include <fgsim/options.hpp>
#include <fgsim/plan.hpp>
#include <fgsim/timing.hpp>

// The whole public API; docs/api.md is its guide. An error in any argument is returned as a diagnostic, whether the
// value was read from a file or built in code. No function keeps state, so threads may call them concurrently. Text and
// paths are UTF-8.
namespace fgsim {

/// A built-in profile such as "generic", or else the file of that name.
[[nodiscard]] Result<Device> load_device(const std::string& name_or_path);
/// Checks the file's structure and names. What the frame means is checked by `compile`, `verify` and `simulate`.
[[nodiscard]] Result<Frame> load_frame(const std::string& path, const LoadOptions& options = {});
/// Checks the file's structure, and looks its names up in `frame` and `device`.
[[nodiscard]] Result<Plan> load_plan(const std::string& path, const Frame& frame, const Device& device);

// The same, from YAML or JSON in memory. `path` names the text in diagnostics, and is not opened. The files that a
// frame includes are opened, relative to `path`.
[[nodiscard]] Result<Device> parse_device(std::string text, const std::string& path);
[[nodiscard]] Result<Frame> parse_frame(std::string text, const std::string& path, const LoadOptions& options = {});
[[nodiscard]] Result<Plan> parse_plan(std::string text, const std::string& path, const Frame& frame,
                                      const Device& device);

/// A plan that the software RHI has accepted, with the frame's warnings.
[[nodiscard]] Result<Plan> compile(const Frame& frame, const Device& device, const CompileOptions& options = {});
/// Checks the frame, and runs the plan on the software RHI. The plan is valid unless the result `has_errors`.
[[nodiscard]] Diagnostics verify(const Frame& frame, const Plan& plan, const Device& device);
/// Does what `verify` does, and times the plan if it is valid.
[[nodiscard]] Result<Timing> simulate(const Frame& frame, const Plan& plan, const Device& device);

// The text of a frame file or a plan file. An invalid frame or plan is written too, as long as a file can express it.
[[nodiscard]] Result<std::string> to_yaml(const Frame& frame);
[[nodiscard]] Result<std::string> to_yaml(const Frame& frame, const Plan& plan, const Device& device);
[[nodiscard]] Result<std::string> to_json(const Frame& frame, const Plan& plan, const Device& device);

/// The diagnostics as the fgsim program prints them.
[[nodiscard]] std::string to_text(const Diagnostics& diagnostics);

} // namespace fgsim
