#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "yaml/read_diagnostics.hpp"

namespace fgsim {

/// Decodes a file's bytes to UTF-8 with no byte-order mark. The file may be UTF-8, UTF-16 or, with a warning,
/// Windows-1252. Reports an error and returns null if the bytes are not text.
std::shared_ptr<const Source> decode_source(std::string bytes, const std::string& path, ReadDiagnostics& diagnostics);

/// Returns an empty node that is located just after `before`, which must be a prefix of the source's text.
Node location_after(std::string_view before, const std::shared_ptr<const Source>& source);

/// Converts byte columns to character columns. It continues counting from the previous query, so a file that is one
/// long line takes linear time.
class ColumnCounter {
public:
    explicit ColumnCounter(std::string_view text);

    /// Returns the 1-based column of the byte at `offset`, which has `bytes_before` bytes before it on its line.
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
