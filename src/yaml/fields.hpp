#pragma once

#include <array>
#include <span>
#include <string_view>
#include <type_traits>

#include "yaml/read_diagnostics.hpp"

namespace fgsim {

/// The entries of a map, checked against the keys that the map may have. A misspelled key is reported and then treated
/// as the closest known key, so that the typo does not also cause an error for a missing key.
class Fields {
public:
    /// `noun` says what the map describes, such as "a pass". A node that is neither a map nor null is reported, and has
    /// no fields. To read another program's file, pass `foreign_keys`: unknown keys are then added to it and are not
    /// errors.
    template <std::size_t count>
    Fields(const Node& node, const std::array<std::string_view, count>& keys, std::string_view noun,
           ReadDiagnostics& diagnostics, std::vector<std::string>* foreign_keys = nullptr)
        : node_(node), keys_(keys), noun_(noun), diagnostics_(diagnostics) {
        static_assert(count <= max_keys);
        match_entries(foreign_keys);
    }

    /// Returns null if the key is absent.
    const Entry* operator[](std::string_view key) const {
        const std::size_t index = index_of(key);
        return index < keys_.size() ? entries_[index] : nullptr;
    }
    /// Reports an error and returns null if the key is absent. `example` is a value to show in the help.
    const Entry* require(std::string_view key, std::string_view example) const;

    /// Whether part of the node was skipped because of an error. Any key that seems absent may be in that part.
    bool is_incomplete() const { return incomplete_; }

    /// If the key is present, reads its value with `reader` and stores the result in `target`. Returns false, and
    /// leaves `target` unchanged, if the value is invalid.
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
    void report_unknown_key(const Entry& entry);

    const Node& node_;
    std::span<const std::string_view> keys_;
    std::string_view noun_;
    ReadDiagnostics& diagnostics_;
    std::array<const Entry*, max_keys> entries_{};
    bool incomplete_ = false;
};

/// Checks that `root` is a map, that it is the kind of file that `version_key` marks, and that its format version is
/// supported. Otherwise reports an error and returns false.
bool check_header(const Node& root, std::string_view version_key, ReadDiagnostics& diagnostics);

} // namespace fgsim
