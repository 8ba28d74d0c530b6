#pragma once

#include <nlohmann/json.hpp>

#include <fgsim/ids.hpp>

// Only sources may include this header, because nlohmann/json is slow to compile.
namespace fgsim {

/// A JSON value whose objects keep their keys in the order of insertion.
using JsonValue = nlohmann::ordered_json;

/// The value as text, on one line unless `indent` is given. Bytes that are not UTF-8, as in a file's path, become
/// U+FFFD.
inline std::string json_text(const JsonValue& json, int indent = -1, bool ascii_only = false) {
    return json.dump(indent, ' ', ascii_only, JsonValue::error_handler_t::replace);
}

/// A time as a number of microseconds. A whole number is written without a decimal point.
inline JsonValue to_microseconds(Duration time) {
    return time.count() % 1000 == 0 ? JsonValue(time.count() / 1000)
                                    : JsonValue(static_cast<double>(time.count()) / 1000);
}

} // namespace fgsim
