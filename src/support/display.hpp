#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// A user's text, made safe to show and measured in terminal columns.
namespace fgsim {

/// Returns valid UTF-8 on one line. Characters that control a terminal, reorder text or are not allowed in XML become
/// escapes.
std::string display_text(std::string_view text);
/// `display_text`, shortened to about `columns`. It drops the middle, because names tend to differ at their ends.
std::string abbreviate(std::string_view text, std::size_t columns);

/// The width in terminal columns of a result of `display_text`.
std::size_t display_width(std::string_view text);

} // namespace fgsim
