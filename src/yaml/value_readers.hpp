#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <fgsim/frame.hpp>

#include "model/keywords.hpp"
#include "yaml/fields.hpp"

// Each reader takes an entry, whose key it names in messages. It reports a faulty value and returns nothing for it.
namespace fgsim {

/// "a list", "a map", "nothing", or the text in quotes.
std::string describe(const Node& node);
/// Reports "'KEY' must be EXPECTED, not VALUE".
std::nullopt_t reject(const Entry& entry, ReadDiagnostics& diagnostics, std::string_view expected, std::string help);

// Each in any letter case.
std::optional<bool> flag_word(std::string_view text);
/// In nanoseconds.
std::optional<std::uint64_t> time_unit(std::string_view name);
std::optional<std::uint64_t> byte_unit(std::string_view name);

std::optional<std::string_view> read_text(const Entry& entry, ReadDiagnostics& diagnostics);
/// Text that is not empty.
std::optional<std::string_view> read_name(const Entry& entry, ReadDiagnostics& diagnostics);
std::optional<bool> read_flag(const Entry& entry, ReadDiagnostics& diagnostics);

/// 0 or more.
std::optional<std::uint64_t> read_integer(const Entry& entry, ReadDiagnostics& diagnostics);
std::optional<std::uint32_t> read_index(const Entry& entry, ReadDiagnostics& diagnostics);
/// 1 or more.
std::optional<std::uint32_t> read_count(const Entry& entry, ReadDiagnostics& diagnostics);

/// Bytes, 0 or more.
std::optional<Bytes> read_offset(const Entry& entry, ReadDiagnostics& diagnostics);
/// Bytes, 1 or more.
std::optional<Bytes> read_bytes(const Entry& entry, ReadDiagnostics& diagnostics);
/// The same for text from elsewhere than a file.
std::optional<Bytes> parse_bytes(std::string_view text);
/// "1920x1080" or "32 x 32 x 32".
std::optional<Extent> parse_extent(std::string_view text);
/// Bytes a second, 1 or more.
std::optional<Bytes> read_bandwidth(const Entry& entry, ReadDiagnostics& diagnostics);
std::optional<Duration> read_duration(const Entry& entry, ReadDiagnostics& diagnostics);

/// The position of the value among `words`, in any letter case.
std::optional<std::size_t> read_choice(const Entry& entry, ReadDiagnostics& diagnostics,
                                       std::span<const std::string_view> words);

template <class Enum>
std::optional<Enum> read_keyword(const Entry& entry, ReadDiagnostics& diagnostics) {
    const auto index = read_choice(entry, diagnostics, Keywords<Enum>::names);
    return index ? std::optional(static_cast<Enum>(*index)) : std::nullopt;
}

std::optional<Format> read_format(const Entry& entry, ReadDiagnostics& diagnostics);
/// One state, or a list of them.
std::optional<StateSet> read_states(const Entry& entry, ReadDiagnostics& diagnostics);
/// The keys `mip`, `layer` and `aspect`.
Subresources read_subresources(const Fields& fields);

} // namespace fgsim
