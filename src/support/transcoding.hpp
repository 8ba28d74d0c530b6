#pragma once

#include <optional>
#include <string>
#include <string_view>

// Converts other encodings to UTF-8. Each function stops at the first bytes that it cannot decode.
namespace fgsim {

struct Transcoded {
    std::string text;
    bool whole = true;
};

/// Recognizes UTF-16 by its byte-order mark, or by the zeros in its first two characters. Returns nothing for other
/// text.
std::optional<Transcoded> from_utf16(std::string_view bytes);
Transcoded from_windows_1252(std::string_view bytes);

} // namespace fgsim
