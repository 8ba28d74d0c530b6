#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// A user's text, made safe to show and measured in terminal columns.
namespace fgsim {

/// Valid UTF-8 on one line. Characters that drive a terminal, reorder text or are not allowed in XML become escapes.
std::string display_text(std::string_view text);
/// `display_text`, cut to about `columns` by dropping the middle: names tend to differ at their ends.
std::string abbreviate(std::string_view text, std::size_t columns);

/// The columns that a terminal gives to text that `display_text` has made.
std::size_t display_width(std::string_view text);

} // namespace fgsim
