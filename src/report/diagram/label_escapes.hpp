#pragma once

#include <string>
#include <string_view>

// Keeps a user's text from being read as markup by Graphviz or Mermaid.
namespace fgsim {

/// Escapes text for a quoted or an HTML-like label.
std::string dot_label(std::string_view text);
/// Escapes printable text for a quoted label.
std::string mermaid_label(std::string_view text);

} // namespace fgsim
