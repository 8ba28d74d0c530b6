#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

struct Entry;

/// Equality for short words that mostly differ, where a call to memcmp would cost more than the comparison.
inline bool same_key(std::string_view left, std::string_view right) {
    return left.size() == right.size() && std::ranges::mismatch(left, right).in1 == left.end();
}

/// One value of a document. It is a small view into the document's memory, so copies share their children.
struct Node {
    /// Scalars have no type: `no`, `null` and `1.0` are text until a reader asks for something else.
    enum class Kind : std::uint8_t { Empty, Scalar, List, Map };

    const void* data = nullptr;
    const std::shared_ptr<const Source>* source = nullptr;
    std::uint32_t size = 0;
    std::uint32_t line = 0;
    std::uint32_t column = 0;
    Kind kind = Kind::Empty;
    /// A scalar written without quotes.
    bool plain = false;
    /// A key that its map already has. The document has reported it.
    bool repeated = false;

    bool is_scalar() const { return kind == Kind::Scalar; }
    bool is_list() const { return kind == Kind::List; }
    bool is_map() const { return kind == Kind::Map; }
    /// Nothing, or one of YAML's words for nothing.
    bool is_null() const {
        const std::string_view word = text();
        return kind == Kind::Empty || (plain && (word == "~" || word == "null" || word == "Null" || word == "NULL"));
    }

    // Each is empty for a node of another kind.
    std::string_view text() const { return {static_cast<const char*>(data), is_scalar() ? size : 0}; }
    std::span<const Node> items() const { return {static_cast<const Node*>(data), is_list() ? size : 0}; }
    std::span<const Entry> entries() const;

    /// The items of a list, where a lone value counts as a list of one and a null as a list of none.
    std::span<const Node> as_list() const { return is_list() || is_null() ? items() : std::span(this, 1); }
    /// A map's entry for this key, or null.
    const Entry* find(std::string_view key) const;

    Location location() const { return {source != nullptr ? *source : nullptr, line, column}; }
};

/// Whether only a comma, with no space, stands between unquoted text and the next value.
inline bool only_comma_between(const Node& left, const Node& right) {
    return left.plain && right.line == left.line && right.column == left.column + left.size + 1;
}

/// A key, always a scalar, and its value.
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
