#include "yaml/name_index.hpp"

#include <bit>

#include <fmt/format.h>

#include "support/text.hpp"
#include "support/utf8.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

/// Limits the search for suggestions in one file. The unit is one comparison of two characters.
constexpr std::size_t max_suggestion_work = 100'000'000;
constexpr std::size_t max_notes = 3;

std::size_t combining_marks(std::string_view text) {
    std::size_t count = 0;
    while (!text.empty()) {
        const char32_t character = take_character(text);
        // These are the combining accents, and the voicing marks of kana.
        count += (character >= 0x300 && character < 0x370) || character == 0x3099 || character == 0x309a ? 1 : 0;
    }
    return count;
}

/// Returns "did you mean ...?". Names that differ in Unicode normalization look identical, so that case is explained.
std::string suggest(std::string_view suggestion, std::string_view written) {
    const bool differs_in_accents = combining_marks(suggestion) != combining_marks(written);
    return did_you_mean(suggestion) +
           (differs_in_accents ? " One of the two names has a separate combining accent; copy the declared name" : "");
}

} // namespace

NameIndex::NameIndex(std::string_view noun, std::string help, std::size_t capacity)
    : noun_(noun), help_(std::move(help)), slots_(std::bit_ceil(2 * capacity + 1)) {
    names_.reserve(capacity);
}

std::size_t NameIndex::add(std::string_view name) {
    std::uint32_t& slot = slots_[slot_of(name)];
    names_.push_back(name);
    if (slot == 0) {
        slot = static_cast<std::uint32_t>(names_.size());
    }
    return slot - 1;
}

std::optional<std::size_t> NameIndex::find(std::string_view name) const {
    const std::uint32_t slot = slots_[slot_of(name)];
    return slot == 0 ? std::nullopt : std::optional<std::size_t>(slot - 1);
}

NameIndex::Match NameIndex::resolve(const Entry& reference, ReadDiagnostics& diagnostics) {
    const auto name = read_name(reference, diagnostics);
    if (!name) {
        return {};
    }
    if (const auto index = find(*name)) {
        return {index, true};
    }
    diagnostics.count_suppressed_error();
    if (incomplete_) {
        return {};
    }
    const auto [known, is_new] = unknown_.try_emplace(*name);
    UnknownName& unknown = known->second;
    if (is_new) {
        unknown = report(reference.value, diagnostics);
    } else if (unknown.diagnostic != nullptr && unknown.diagnostic->notes.size() < max_notes) {
        unknown.diagnostic->notes.push_back({"it is named here too", reference.value.location()});
    }
    return {unknown.closest, false};
}

std::size_t NameIndex::slot_of(std::string_view name) const {
    std::size_t slot = std::hash<std::string_view>()(name) & (slots_.size() - 1);
    while (slots_[slot] != 0 && names_[slots_[slot] - 1] != name) {
        slot = (slot + 1) & (slots_.size() - 1);
    }
    return slot;
}

NameIndex::UnknownName NameIndex::report(const Node& node, ReadDiagnostics& diagnostics) {
    const std::string_view name = node.text();
    std::optional<std::string_view> suggestion;
    if (suggestion_work_ < max_suggestion_work) {
        suggestion_work_ += names_.size() * (name.size() + 1) * (name.size() + 1);
        suggestion = closest_match(name, names_);
    }
    std::string help = suggestion ? suggest(*suggestion, name) : help_;
    const std::size_t gap = name.find_first_of(", ");
    const std::size_t last = name.find_last_of(", ") + 1;
    if (gap != std::string_view::npos && find(name.substr(0, gap)) && find(name.substr(last))) {
        help = "write several names in [ ], with a ',' between them";
    }
    return {diagnostics.add(Code::UnknownName, node, fmt::format("there is no {} named {}", noun_, quote_briefly(name)),
                            std::move(help)),
            suggestion ? find(*suggestion) : std::nullopt};
}

} // namespace fgsim
