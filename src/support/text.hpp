#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <fgsim/ids.hpp>

// How values read in messages and reports.
namespace fgsim {

/// A user's text with control characters written as escapes, so that it stays on one line and cannot drive a terminal.
std::string printable(std::string_view text);
/// `printable`, in single quotes.
std::string quote(std::string_view text);

/// "512 B", "64 KiB", "7.94 MiB".
std::string describe_bytes(Bytes bytes);
/// "850 ns", "12.5 us", "1.2 ms".
std::string describe(Duration time);
/// "1 pass", "3 passes". The plural defaults to the noun and an "s".
std::string pluralize(std::size_t count, std::string_view noun, std::string_view plural = {});

/// How formats and keywords are compared: ASCII letters match in either case.
bool equals_ignore_case(std::string_view left, std::string_view right);

/// The place of `word` among `words`, in any letter case.
std::optional<std::size_t> find_word(std::string_view word, std::span<const std::string_view> words);

/// The candidate that `word` is most likely a slip for, if any is close.
std::optional<std::string_view> closest_match(std::string_view word, std::span<const std::string_view> candidates);

} // namespace fgsim
