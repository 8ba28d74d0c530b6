#include "import/o3de/asset_object.hpp"

#include <charconv>

#include <fmt/format.h>

#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::o3de {

std::string without_comments(std::string text) {
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::string_view pair = std::string_view(text).substr(at, 2);
        if (quoted && text[at] == '\\') {
            ++at;
        } else if (text[at] == '"') {
            quoted = !quoted;
        } else if (!quoted && text[at] == '\t') {
            text[at] = ' ';
        } else if (!quoted && (pair == "//" || pair == "/*")) {
            const std::string_view closer = pair == "//" ? "\n" : "*/";
            const std::size_t end = std::min(text.find(closer, at + 2), text.size()) + closer.size();
            for (; at < std::min(end, text.size()); ++at) {
                text[at] = text[at] == '\n' ? '\n' : ' ';
            }
            --at;
        }
    }
    return text;
}

const Entry* find_member(const Node& node, std::string_view key) {
    for (const Entry& entry : node.entries()) {
        if (equals_ignore_case(entry.key.text(), key)) {
            return &entry;
        }
    }
    return nullptr;
}

AssetObject AssetObject::object(std::string_view key) const {
    const Entry* entry = find(key);
    if (entry != nullptr && !entry->value.is_map() && !entry->value.is_null()) {
        reject(*entry, *diagnostics_, "an object", "write it in braces");
    }
    return {entry != nullptr && entry->value.is_map() ? &entry->value : nullptr, *diagnostics_};
}

std::vector<AssetObject> AssetObject::objects(std::string_view key) const {
    std::vector<AssetObject> all;
    const Entry* entry = find(key);
    if (entry == nullptr || entry->value.is_null()) {
        return all;
    }
    if (!entry->value.is_list()) {
        reject(*entry, *diagnostics_, "a list of objects", "write it in square brackets");
    }
    for (const Node& item : entry->value.items()) {
        if (item.is_map()) {
            all.emplace_back(&item, *diagnostics_);
        } else {
            reject({entry->key, item}, *diagnostics_, "a list of objects", "write each item in braces");
        }
    }
    return all;
}

std::vector<const Node*> AssetObject::words(std::string_view key) const {
    std::vector<const Node*> all;
    if (const Entry* entry = find(key)) {
        for (const Node& item : entry->value.as_list()) {
            if (read_name({entry->key, item}, *diagnostics_)) {
                all.push_back(&item);
            }
        }
    }
    return all;
}

std::string_view AssetObject::name(std::string_view key) const {
    if (const Entry* entry = find(key)) {
        return read_name(*entry, *diagnostics_).value_or("");
    }
    if (node_ != nullptr) {
        diagnostics_->add(Code::BadValue, *node_, fmt::format("'{}' is missing", key), "add it to this object");
    }
    return {};
}

std::string_view AssetObject::text(std::string_view key) const {
    const Entry* entry = find(key);
    return entry != nullptr ? read_text(*entry, *diagnostics_).value_or("") : "";
}

bool AssetObject::flag(std::string_view key, bool fallback) const {
    const Entry* entry = find(key);
    return entry != nullptr ? read_flag(*entry, *diagnostics_).value_or(fallback) : fallback;
}

std::optional<std::uint32_t> AssetObject::number(std::string_view key, std::uint32_t min, std::uint32_t max) const {
    const Entry* entry = find(key);
    const auto value = entry != nullptr ? read_index(*entry, *diagnostics_) : std::nullopt;
    if (value && (*value < min || *value > max)) {
        return reject(*entry, *diagnostics_, fmt::format("from {} to {}", min, max), "correct the number");
    }
    return value;
}

float AssetObject::multiplier(std::string_view key) const {
    const Entry* entry = find(key);
    if (entry == nullptr) {
        return 1;
    }
    const std::string_view word = entry->value.text();
    float value = 0;
    const auto parsed = std::from_chars(word.data(), word.data() + word.size(), value);
    if (parsed.ptr == word.data() + word.size() && value > 0) {
        return value;
    }
    reject(*entry, *diagnostics_, "a number above 0", "write it like 0.5");
    return 1;
}

std::optional<std::size_t> AssetObject::choice(std::string_view key,
                                               std::initializer_list<std::string_view> choices) const {
    const Entry* entry = find(key);
    return entry != nullptr ? read_choice(*entry, *diagnostics_, {choices.begin(), choices.size()}) : std::nullopt;
}

std::string suggest(std::string_view word, const std::vector<std::string_view>& names, std::string fallback) {
    const auto likely = closest_match(word, names);
    return likely ? did_you_mean(*likely) : std::move(fallback);
}

} // namespace fgsim::o3de
