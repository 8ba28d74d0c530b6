#include <fgsim/fgsim.hpp>

#include "api/validate.hpp"
#include "io/device/device_reader.hpp"
#include "io/frame/frame_reader.hpp"
#include "io/plan/plan_reader.hpp"
#include "support/files.hpp"

namespace fgsim {
namespace {

template <class Value, class... Context>
Result<Value> load(Result<Value> (*parse)(std::string, const std::string&, const Context&...), const std::string& path,
                   const Context&... context) {
    Result<std::string> text = read_file(path);
    if (!text.value) {
        return {.diagnostics = std::move(text.diagnostics)};
    }
    return parse(std::move(*text.value), path, context...);
}

} // namespace

Result<Device> parse_device(std::string text, const std::string& path) {
    return read_device(std::move(text), path);
}

Result<Frame> parse_frame(std::string text, const std::string& path, const LoadOptions& options) {
    LoadedFrame loaded = read_frame(std::move(text), path, options);
    if (has_errors(loaded.diagnostics)) {
        return {.diagnostics = std::move(loaded.diagnostics)};
    }
    return {std::move(loaded.frame), std::move(loaded.diagnostics)};
}

Result<Plan> parse_plan(std::string text, const std::string& path, const Frame& frame, const Device& device) {
    if (Diagnostics errors = api::validation_errors(frame, device); !errors.empty()) {
        return {.diagnostics = std::move(errors)};
    }
    return read_plan(std::move(text), path, frame, device);
}

Result<Device> load_device(const std::string& name_or_path) {
    return find_device(name_or_path);
}

Result<Frame> load_frame(const std::string& path, const LoadOptions& options) {
    return load(parse_frame, path, options);
}

Result<Plan> load_plan(const std::string& path, const Frame& frame, const Device& device) {
    return load(parse_plan, path, frame, device);
}

} // namespace fgsim
