#pragma once

#include <string>
#include <string_view>

// A user's text, written so that other languages show it and do not obey it.
namespace fgsim {

/// On one line, and safe in a table cell, a list item or a heading. Not for code spans.
std::string markdown_text(std::string_view text);

/// On one line, for XML content or an attribute in double quotes.
std::string xml_text(std::string_view text);

/// Whole lines of output, with a backslash put into whatever a CI runner would take for a command.
std::string log_text(std::string_view lines);

} // namespace fgsim
