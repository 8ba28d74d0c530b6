#pragma once

#include <string>
#include <string_view>

// Escapes a user's text, so that Markdown, XML and CI logs show it as text and do not interpret it.
namespace fgsim {

/// The result is one line, and is safe in a table cell, a list item or a heading. It is not meant for code spans.
std::string markdown_text(std::string_view text);

/// The result is one line, for XML content or an attribute in double quotes.
std::string xml_text(std::string_view text);

/// Takes whole lines of output, and puts a backslash into anything that a CI runner would take for a command.
std::string log_text(std::string_view lines);

} // namespace fgsim
