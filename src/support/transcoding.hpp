#pragma once

#include <optional>
#include <string>
#include <string_view>

// Other encodings to UTF-8. Each stops at the first bytes that it cannot read.
namespace fgsim {

struct Transcoded {
    std::string text;
    bool whole = true;
};

/// By its byte-order mark, or by the zeros in its first two characters. Nothing if it is not UTF-16.
std::optional<Transcoded> from_utf16(std::string_view bytes);
Transcoded from_windows_1252(std::string_view bytes);

} // namespace fgsim
