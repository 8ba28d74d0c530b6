#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "yaml/read_diagnostics.hpp"

namespace fgsim::o3de {

/// Blanks out comments, which O3DE's JSON allows, and keeps every line and column.
std::string without_comments(std::string text);

/// Null unless `node` is a map with this key, in any letter case as in the engine.
const Entry* member(const Node& node, std::string_view key);

/// A JSON object, or a missing one that has no keys. A value of the wrong type is reported and counts as missing.
class Object {
public:
    Object(const Node* node, ReadDiagnostics& diagnostics) : node_(node), diagnostics_(&diagnostics) {}

    explicit operator bool() const { return node_ != nullptr; }
    const Node& node() const { return *node_; }
    const Entry* find(std::string_view key) const { return node_ != nullptr ? member(*node_, key) : nullptr; }

    Object object(std::string_view key) const;
    std::vector<Object> objects(std::string_view key) const;
    /// A list of words, or a lone one.
    std::vector<const Node*> words(std::string_view key) const;
    /// Reports its absence, and is then empty.
    std::string_view name(std::string_view key) const;
    std::string_view text(std::string_view key) const;
    bool flag(std::string_view key, bool otherwise) const;
    std::optional<std::uint32_t> number(std::string_view key, std::uint32_t least, std::uint32_t most) const;
    /// 1 if it is missing.
    float multiplier(std::string_view key) const;

    /// `choices` are in the order of the enumerators.
    template <class Enum>
    Enum keyword(std::string_view key, std::initializer_list<std::string_view> choices, Enum otherwise) const {
        const auto index = choice(key, choices);
        return index ? static_cast<Enum>(*index) : otherwise;
    }

private:
    std::optional<std::size_t> choice(std::string_view key, std::initializer_list<std::string_view> choices) const;

    const Node* node_;
    ReadDiagnostics* diagnostics_;
};

/// "did you mean ...?" if one of the names is close, else `otherwise`.
std::string suggest(std::string_view word, const std::vector<std::string_view>& names, std::string otherwise);

} // namespace fgsim::o3de
