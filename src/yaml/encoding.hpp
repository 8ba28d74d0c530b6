#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "yaml/read_diagnostics.hpp"

namespace fgsim {

/// A file's bytes as UTF-8 text with no byte-order mark, from UTF-8, UTF-16 or, with a warning, Windows-1252.
/// Null, and reported, if they are not text.
std::shared_ptr<const Source> decode_source(std::string bytes, const std::string& path, ReadDiagnostics& diagnostics);

/// The place just after `before`, which is the start of the source's text.
Node location_after(std::string_view before, const std::shared_ptr<const Source>& source);

/// Turns columns in bytes into columns in characters. It counts from the place last asked about, so that a file on one
/// long line stays linear.
class ColumnCounter {
public:
    explicit ColumnCounter(std::string_view text);

    /// The column, from 1, of the byte at `offset`, which has `bytes_before` bytes before it on its line.
    std::uint32_t column(std::size_t offset, std::size_t bytes_before) {
        return static_cast<std::uint32_t>(ascii_ ? bytes_before : characters_before(offset, bytes_before)) + 1;
    }

    bool is_ascii() const { return ascii_; }

private:
    std::size_t characters_before(std::size_t offset, std::size_t bytes_before);

    std::string_view text_;
    bool ascii_;
    std::size_t line_start_ = 0;
    std::size_t offset_ = 0;
    std::size_t characters_ = 0;
};

} // namespace fgsim
