#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "yaml/read_diagnostics.hpp"

namespace fgsim::o3de {

/// Replaces comments, which O3DE's JSON allows, with spaces. Line and column numbers do not change.
std::string without_comments(std::string text);

/// Returns the entry with this key, or null. Like the engine, it ignores the case of the key.
const Entry* find_member(const Node& node, std::string_view key);

/// Typed access to a JSON object in an O3DE asset file. A missing object behaves like one with no keys. A value of the
/// wrong type is reported, and then treated as missing.
class AssetObject {
public:
    AssetObject(const Node* node, ReadDiagnostics& diagnostics) : node_(node), diagnostics_(&diagnostics) {}

    explicit operator bool() const { return node_ != nullptr; }
    const Node& node() const { return *node_; }
    const Entry* find(std::string_view key) const { return node_ != nullptr ? find_member(*node_, key) : nullptr; }

    AssetObject object(std::string_view key) const;
    std::vector<AssetObject> objects(std::string_view key) const;
    /// Reads a list of names, or a single name.
    std::vector<const Node*> words(std::string_view key) const;
    /// Reads a required name. If it is missing, reports an error and returns an empty string.
    std::string_view name(std::string_view key) const;
    std::string_view text(std::string_view key) const;
    bool flag(std::string_view key, bool fallback) const;
    std::optional<std::uint32_t> number(std::string_view key, std::uint32_t min, std::uint32_t max) const;
    /// Reads a positive number, which defaults to 1.
    float multiplier(std::string_view key) const;

    /// `choices` are in the order of the enumerators.
    template <class Enum>
    Enum keyword(std::string_view key, std::initializer_list<std::string_view> choices, Enum fallback) const {
        const auto index = choice(key, choices);
        return index ? static_cast<Enum>(*index) : fallback;
    }

private:
    std::optional<std::size_t> choice(std::string_view key, std::initializer_list<std::string_view> choices) const;

    const Node* node_;
    ReadDiagnostics* diagnostics_;
};

/// Returns "did you mean ...?" if one of the names is close to `word`, and `fallback` if none is.
std::string suggest(std::string_view word, const std::vector<std::string_view>& names, std::string fallback);

} // namespace fgsim::o3de
