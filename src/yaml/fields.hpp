#pragma once

#include <array>
#include <span>
#include <string_view>
#include <type_traits>

#include "yaml/read_diagnostics.hpp"

namespace fgsim {

/// A map's entries, checked against the keys that it may have. A misspelt key is reported, and then stands for the key
/// that was likely meant, so that its absence is not a second error.
class Fields {
public:
    /// `noun` is what the map describes: "a pass". Anything but a map or a null is reported, and has no fields.
    /// For another program's files, pass `foreign_keys`: unknown keys are then listed there, and are no error.
    template <std::size_t count>
    Fields(const Node& node, const std::array<std::string_view, count>& keys, std::string_view noun,
           ReadDiagnostics& diagnostics, std::vector<std::string>* foreign_keys = nullptr)
        : node_(node), keys_(keys), noun_(noun), diagnostics_(diagnostics) {
        static_assert(count <= max_keys);
        match_entries(foreign_keys);
    }

    /// Null if the key is absent.
    const Entry* operator[](std::string_view key) const {
        const std::size_t index = index_of(key);
        return index < keys_.size() ? entries_[index] : nullptr;
    }
    /// The same, but an absent key is reported. `example` is a value to show in the help.
    const Entry* require(std::string_view key, std::string_view example) const;

    /// Whether part of the node went unread, so that anything absent may have been in it.
    bool lost_some() const { return lost_some_; }

    /// Sets `target` to what `reader` makes of the key's value, if it is there and sound. False if it is faulty.
    template <class Target, class Reader>
    bool read(std::string_view key, Target& target, Reader reader) const {
        const Entry* entry = (*this)[key];
        return entry == nullptr || assign(target, reader(*entry, diagnostics_));
    }
    template <class Target, class Reader>
    bool read_required(std::string_view key, std::string_view example, Target& target, Reader reader) const {
        const Entry* entry = require(key, example);
        return entry != nullptr && assign(target, reader(*entry, diagnostics_));
    }

private:
    static constexpr std::size_t max_keys = 20;

    template <class Target, class Value>
    static bool assign(Target& target, const Value& value) {
        if (value) {
            if constexpr (std::is_same_v<Target, Value>) {
                target = value;
            } else {
                target = *value;
            }
        }
        return value.has_value();
    }

    std::size_t index_of(std::string_view key) const {
        std::size_t index = 0;
        while (index < keys_.size() && !same_key(keys_[index], key)) {
            ++index;
        }
        return index;
    }
    void match_entries(std::vector<std::string>* foreign_keys);
    void guess_key(const Entry& entry);

    const Node& node_;
    std::span<const std::string_view> keys_;
    std::string_view noun_;
    ReadDiagnostics& diagnostics_;
    std::array<const Entry*, max_keys> entries_{};
    bool lost_some_ = false;
};

/// Whether `root` is a map of the kind of file that `version_key` marks, in a version that can be read. Reports if not.
bool check_header(const Node& root, std::string_view version_key, ReadDiagnostics& diagnostics);

} // namespace fgsim
