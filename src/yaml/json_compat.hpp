#pragma once

#include <string>

namespace fgsim {

/// YAML looks only 1024 characters ahead for the colon of a key that has no '?' before it.
inline constexpr std::size_t max_implicit_key_length = 1000;

/// Respells the two things that JSON allows and yaml-cpp refuses: escaped surrogate pairs, and very long keys. Every
/// value keeps its offset. Text that does not start like a JSON object is left alone.
std::string json_as_yaml(std::string text);

} // namespace fgsim
