#include "yaml/fields.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

struct FileKind {
    std::string_view version_key;
    std::string_view noun;
};

constexpr auto file_kinds = std::to_array<FileKind>({{"fgsim", "a frame"},
                                                     {"fgsim_plan", "a plan"},
                                                     {"fgsim_device", "a device profile"},
                                                     {"fgsim_report", "a report"}});

std::string list_keys(std::string_view noun, std::span<const std::string_view> keys) {
    return fmt::format("{} takes: {}", noun, fmt::join(keys, ", "));
}

} // namespace

const Entry* Fields::require(std::string_view key, std::string_view example) const {
    const Entry* entry = (*this)[key];
    if (entry == nullptr && !incomplete_) {
        diagnostics_.add(Code::BadValue, node_, fmt::format("{} needs '{}'", noun_, key),
                         fmt::format("add it, as in '{}: {}'", key, example));
    }
    return entry;
}

void Fields::match_entries(std::vector<std::string>* foreign_keys) {
    if (!node_.is_map() && !node_.is_null()) {
        diagnostics_.add(Code::BadValue, node_, fmt::format("{} must be a map, not {}", noun_, describe(node_)),
                         list_keys(noun_, keys_));
        incomplete_ = true;
    }
    bool all_known = true;
    for (const Entry& entry : node_.entries()) {
        if (entry.key.duplicate) {
            diagnostics_.count_suppressed_error();
            incomplete_ = true;
        } else if (const std::size_t index = index_of(entry.key.text()); index < keys_.size()) {
            entries_[index] = &entry;
        } else if (foreign_keys != nullptr) {
            foreign_keys->emplace_back(entry.key.text());
        } else {
            all_known = false;
        }
    }
    if (all_known) {
        return;
    }
    for (const Entry& entry : node_.entries()) {
        if (!entry.key.duplicate && index_of(entry.key.text()) == keys_.size()) {
            report_unknown_key(entry);
        }
    }
}

/// Reports an unknown key. If it resembles a known key that is absent, its value is used for that key.
void Fields::report_unknown_key(const Entry& entry) {
    const std::string_view key = entry.key.text();
    const auto suggestion = diagnostics_.will_show(Code::UnknownKey) ? closest_match(key, keys_) : std::nullopt;
    const bool has_value = entry.value.kind != Node::Kind::Empty;
    std::string help = suggestion ? did_you_mean(*suggestion) : list_keys(noun_, keys_);
    if (!has_value && key.find(':') != std::string_view::npos) {
        help = "put a space after the ':'";
    } else if (!has_value && !suggestion) {
        if (&entry != node_.entries().data()) {
            help = "a ',' ends a value here: write a list in [ ], and a decimal with '.'";
        } else if (index_of("name") < keys_.size() && (*this)["name"] == nullptr) {
            help = "if it is a name, put 'name: ' before it";
        }
    }
    diagnostics_.add(Code::UnknownKey, entry.key, fmt::format("unknown key {} in {}", quote_briefly(key), noun_),
                     std::move(help));
    if (suggestion && has_value && entries_[index_of(*suggestion)] == nullptr) {
        entries_[index_of(*suggestion)] = &entry;
    } else {
        incomplete_ = true;
    }
}

bool check_header(const Node& root, std::string_view version_key, ReadDiagnostics& diagnostics) {
    const std::string_view noun = std::ranges::find(file_kinds, version_key, &FileKind::version_key)->noun;
    if (!root.is_map()) {
        diagnostics.add(Code::BadValue, root,
                        root.is_null() ? "the file is empty"
                                       : fmt::format("{} must be a map, not {}", noun, describe(root)),
                        fmt::format("{} starts with '{}: 1'", noun, version_key));
        return false;
    }
    if (const Entry* entry = root.find(version_key)) {
        const auto version = read_count(*entry, diagnostics);
        if (version > 1U) {
            diagnostics.add(Code::BadValue, entry->value,
                            fmt::format("the file has format version {}, and this fgsim reads version 1", *version),
                            "use a newer fgsim");
        }
        return !version || version == 1U;
    }
    for (const FileKind& kind : file_kinds) {
        if (const Entry* entry = root.find(kind.version_key)) {
            diagnostics.add(Code::UnknownKey, entry->key,
                            fmt::format("'{}' marks {}, and {} is needed here", kind.version_key, kind.noun, noun),
                            "check which file was given, and in which order");
            return false;
        }
    }
    return true;
}

} // namespace fgsim
