#pragma once

#include <nlohmann/json.hpp>

#include <fgsim/ids.hpp>

// Only sources may include this header, because nlohmann/json is slow to compile.
namespace fgsim {

/// A JSON value whose objects keep their keys in the order of insertion.
using Json = nlohmann::ordered_json;

/// A time as a number of microseconds. A whole number is written without a decimal point.
inline Json to_microseconds(Duration time) {
    return time.count() % 1000 == 0 ? Json(time.count() / 1000) : Json(static_cast<double>(time.count()) / 1000);
}

} // namespace fgsim
