#include "yaml/encoding.hpp"

#include <algorithm>

#include "support/files.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "support/transcoding.hpp"
#include "support/utf8.hpp"

namespace fgsim {
namespace {

unsigned byte_of(char character) {
    return static_cast<unsigned char>(character);
}

bool is_stray_control(char character) {
    return byte_of(character) < 0x20 && character != '\n' && character != '\r' && character != '\t';
}

/// Reports an error and returns nothing if the encoding cannot be determined.
std::optional<std::string> to_utf8(std::string bytes, const std::shared_ptr<const Source>& source,
                                   ReadDiagnostics& diagnostics) {
    const auto fail = [&](std::string_view before, std::string message) {
        diagnostics.add(Code::Syntax, location_after(before, source), std::move(message), "save the file as UTF-8");
        return std::nullopt;
    };
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) {
        return fail({}, "the file is UTF-32");
    }
    if (auto utf16 = from_utf16(bytes)) {
        return utf16->whole ? std::optional(std::move(utf16->text))
                            : fail(utf16->text, "the file is UTF-16, and is corrupt or cut short here");
    }
    const std::string_view valid_prefix = std::string_view(bytes).substr(0, valid_utf8_length(bytes));
    if (valid_prefix.size() == bytes.size() || std::ranges::any_of(valid_prefix, is_stray_control)) {
        return bytes;
    }
    // A multibyte UTF-8 character anywhere shows that the file mixes two encodings, and a guess would garble one.
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        if (byte_of(bytes[at]) >= 0x80 && character_length(std::string_view(bytes).substr(at)) != 0) {
            return fail(
                valid_prefix,
                "the text here is not UTF-8: the file mixes encodings, or is in a code page other than Windows-1252");
        }
    }
    Transcoded legacy = from_windows_1252(bytes);
    if (!legacy.whole) {
        return fail(legacy.text, "the text here is neither UTF-8 nor Windows-1252");
    }
    diagnostics.add(Code::Encoding, location_after(valid_prefix, source),
                    "the text here is not UTF-8, so the file was read as Windows-1252",
                    "save it as UTF-8; if it is in another code page, its names have been misread");
    return std::move(legacy.text);
}

/// Removes leading byte-order marks, and replaces each lone carriage return with a line feed.
void normalize(std::string& text) {
    constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
    std::size_t start = 0;
    while (std::string_view(text).substr(start).starts_with(byte_order_mark)) {
        start += byte_order_mark.size();
    }
    text.erase(0, start);
    for (std::size_t at = text.find('\r'); at != std::string::npos; at = text.find('\r', at + 1)) {
        text[at] = text[at + 1] == '\n' ? '\r' : '\n';
    }
}

} // namespace

Node location_after(std::string_view before, const std::shared_ptr<const Source>& source) {
    const std::string_view line = before.substr(before.rfind('\n') + 1);
    return {.source = &source,
            .line = static_cast<std::uint32_t>(std::ranges::count(before, '\n')) + 1,
            .column = static_cast<std::uint32_t>(std::ranges::count_if(line, starts_character)) + 1};
}

std::shared_ptr<const Source> decode_source(std::string bytes, const std::string& path, ReadDiagnostics& diagnostics) {
    const auto unreadable = std::make_shared<const Source>(Source{path, nullptr});
    if (bytes.size() > limits::file_bytes) {
        const Diagnostic error = too_large(path).front();
        diagnostics.add(error.code, location_after({}, unreadable), error.message, error.help);
        return nullptr;
    }
    std::optional<std::string> text = to_utf8(std::move(bytes), unreadable, diagnostics);
    if (!text) {
        return nullptr;
    }
    normalize(*text);
    if (const auto control = std::ranges::find_if(*text, is_stray_control); control != text->end()) {
        diagnostics.add(Code::Syntax, location_after({text->begin(), control}, unreadable),
                        "the file contains the control character " + quote({control, control + 1}),
                        "remove it, or check that this is a text file");
        return nullptr;
    }
    return std::make_shared<const Source>(Source{path, std::make_shared<const std::string>(std::move(*text))});
}

ColumnCounter::ColumnCounter(std::string_view text)
    : text_(text), ascii_(std::ranges::all_of(text, [](char character) { return byte_of(character) < 0x80; })) {}

std::size_t ColumnCounter::characters_before(std::size_t offset, std::size_t bytes_before) {
    if (const std::size_t line_start = offset - std::min(offset, bytes_before); line_start != line_start_) {
        line_start_ = offset_ = line_start;
        characters_ = 0;
    }
    for (; offset_ < offset; ++offset_) {
        characters_ += starts_character(text_[offset_]) ? 1 : 0;
    }
    for (; offset_ > offset; --offset_) {
        characters_ -= starts_character(text_[offset_ - 1]) ? 1 : 0;
    }
    return characters_;
}

} // namespace fgsim
