#pragma once

#include <span>
#include <string>
#include <string_view>

// Word wrapping for text reports. A user's text must go through `display_text` first.
namespace fgsim {

/// Joins words with spaces, into lines of at most 100 columns. The first line starts with `lead`, and the others with
/// as many spaces. A word is never broken.
std::string wrap_words(std::string_view lead, std::span<const std::string> words);

/// `wrap_words` for the words of a text.
std::string wrap_text(std::string_view lead, std::string_view text);

} // namespace fgsim
