#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

struct Entry;

/// Compares two keys. Keys are short and usually differ, so this is faster than a call to memcmp.
inline bool same_key(std::string_view left, std::string_view right) {
    return left.size() == right.size() && std::ranges::mismatch(left, right).in1 == left.end();
}

/// One value of a YAML document, with its source location. A node is a small view into the document's memory, so copies
/// of it share their children.
struct Node {
    /// Scalars have no type: `no`, `null` and `1.0` are text until a reader asks for something else.
    enum class Kind : std::uint8_t { Empty, Scalar, List, Map };

    const void* data = nullptr;
    const std::shared_ptr<const Source>* source = nullptr;
    std::uint32_t size = 0;
    std::uint32_t line = 0;
    std::uint32_t column = 0;
    Kind kind = Kind::Empty;
    /// Whether this is a plain scalar, which is YAML's term for text without quotes.
    bool plain = false;
    /// Whether this key duplicates an earlier key of its map. The parser has already reported the duplicate.
    bool duplicate = false;

    bool is_scalar() const { return kind == Kind::Scalar; }
    bool is_list() const { return kind == Kind::List; }
    bool is_map() const { return kind == Kind::Map; }
    /// Whether the value is missing or is one of YAML's words for null.
    bool is_null() const {
        const std::string_view word = text();
        return kind == Kind::Empty || (plain && (word == "~" || word == "null" || word == "Null" || word == "NULL"));
    }

    // Each of these accessors returns an empty range if the node is of another kind.
    std::string_view text() const { return {static_cast<const char*>(data), is_scalar() ? size : 0}; }
    std::span<const Node> items() const { return {static_cast<const Node*>(data), is_list() ? size : 0}; }
    std::span<const Entry> entries() const;

    /// Returns the items of a list. Any other value counts as a list of one item, and a null as an empty list.
    std::span<const Node> as_list() const { return is_list() || is_null() ? items() : std::span(this, 1); }
    /// Returns a map's entry for this key, or null if it has none.
    const Entry* find(std::string_view key) const;

    Location location() const { return {source != nullptr ? *source : nullptr, line, column}; }
};

/// Whether `left` is unquoted, and a comma with no space is all that separates it from `right`, as in `1,920`.
inline bool only_comma_between(const Node& left, const Node& right) {
    return left.plain && right.line == left.line && right.column == left.column + left.size + 1;
}

/// One key of a map, and its value. The key is always a scalar.
struct Entry {
    Node key;
    Node value;
};

inline std::span<const Entry> Node::entries() const {
    return {static_cast<const Entry*>(data), is_map() ? size : 0};
}

inline const Entry* Node::find(std::string_view key) const {
    for (const Entry& entry : entries()) {
        if (same_key(entry.key.text(), key)) {
            return &entry;
        }
    }
    return nullptr;
}

} // namespace fgsim
