#pragma once

#include <string>
#include <string_view>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

/// "error" or "warning".
std::string_view name(Severity severity);

/// A note for each repetition, group and include that led to the diagnostic's location, innermost first, and then its
/// own notes.
std::vector<Note> all_notes(const Diagnostic& diagnostic);

/// "frame.yaml:3:7", as far as it is known.
std::string location_text(const Location& location);

/// The diagnostic's notes and help, one line each, without excerpts or line ends.
std::vector<std::string> notes_and_help(const Diagnostic& diagnostic);

enum class Color : std::uint8_t { Off, On };

/// Prints diagnostics in the form that compilers use, so that editors and CI logs link to their locations.
std::string diagnostics_text(const Diagnostics& diagnostics, Color color = Color::Off);

/// "2 errors, 1 warning"; empty if there is neither.
std::string severity_counts(const Diagnostics& diagnostics);

} // namespace fgsim
