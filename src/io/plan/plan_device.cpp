#include "io/plan/plan_device.hpp"

#include <fmt/format.h>

#include "io/device/device_reader.hpp"
#include "support/files.hpp"
#include "support/text.hpp"
#include "yaml/document.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

LoadedDevice load_named_device(const Entry& entry, const std::string& plan_path) {
    ReadDiagnostics diagnostics;
    const auto name = read_name(entry, diagnostics);
    if (!name) {
        return {plan_path, {.diagnostics = diagnostics.take()}};
    }
    if (auto device = builtin_device(*name)) {
        return {std::string(*name), {.value = std::move(device)}};
    }
    const std::string path = path_beside(plan_path, *name);
    Result<std::string> text = read_file(path);
    if (text.value) {
        return {path, read_device(std::move(*text.value), path)};
    }
    const std::vector<std::string_view> builtins = builtin_device_names();
    const auto suggestion = closest_match(*name, builtins);
    diagnostics.add(Code::UnknownName, entry.value,
                    fmt::format("there is no built-in device named {}, and fgsim {}", quote_briefly(*name),
                                text.diagnostics.back().message),
                    suggestion ? did_you_mean(*suggestion)
                               : fmt::format("name a profile's file, relative to the plan, or one of {}",
                                             fmt::join(builtins, ", ")));
    return {plan_path, {.diagnostics = diagnostics.take()}};
}

std::optional<LoadedDevice> load_device_in(std::string text, const std::string& path) {
    ReadDiagnostics ignored;
    const auto document = Document::parse(std::move(text), path, ignored, {.max_items = limits::file_bytes});
    const Entry* entry = document ? document->root().find("device") : nullptr;
    return entry != nullptr ? std::optional(load_named_device(*entry, path)) : std::nullopt;
}

} // namespace

std::optional<LoadedDevice> load_plan_device(const std::string& text, const std::string& path) {
    // Parsing is most of the time that a large plan takes, so this avoids doing all of it twice. The key is usually
    // absent, or above the commands. Text with zero bytes is UTF-16 or UTF-32, which cannot be searched.
    if (text.find("device") == std::string::npos && text.find('\0') == std::string::npos) {
        return std::nullopt;
    }
    if (const std::size_t commands = text.find("\nqueues:"); commands != std::string::npos) {
        if (auto loaded = load_device_in(text.substr(0, commands + 1), path)) {
            return loaded;
        }
    }
    return load_device_in(text, path);
}

} // namespace fgsim
