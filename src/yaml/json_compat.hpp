#pragma once

#include <string>

namespace fgsim {

/// The longest key that is written without a '?' before it. YAML looks only 1024 characters ahead for the colon of such
/// a key.
inline constexpr std::size_t max_implicit_key_length = 1000;

/// Rewrites the two things that JSON allows and yaml-cpp rejects: escaped surrogate pairs, and very long keys. Every
/// value keeps its offset, so source locations stay correct. Text that does not start like a JSON object is returned
/// unchanged.
std::string json_as_yaml(std::string text);

} // namespace fgsim
