#pragma once

#include <map>

#include <fmt/format.h>

#include <fgsim/device.hpp>
#include <fgsim/plan.hpp>

#include "diagnostics/collector.hpp"
#include "model/keywords.hpp"
#include "support/text.hpp"

// The compiler, the verifier and the writers assume valid names, ids and enumerators. The file readers guarantee those.
// These functions check the same for a device, frame or plan that the caller built in code.
namespace fgsim::api {

void validate(const Device& device, DiagnosticCollector& collector);
void validate(const Frame& frame, DiagnosticCollector& collector);
void validate(const Plan& plan, const Frame& frame, const Device& device, DiagnosticCollector& collector);
/// Part of validating a plan. `device` must list its host queue.
void validate_commands(const Plan& plan, const Frame& frame, const Device& device, DiagnosticCollector& collector);

inline constexpr std::string_view use_own_ids = "use the ids of this frame and this device";

/// These validate all their arguments and return the errors. A plan is validated only if its frame and device are
/// valid.
Diagnostics validation_errors(const Frame& frame);
Diagnostics validation_errors(const Frame& frame, const Device& device);
Diagnostics validation_errors(const Frame& frame, const Plan& plan, const Device& device);

/// Whether `name` is non-empty UTF-8 text.
bool is_valid_name(std::string_view name);
/// Reports an error and returns false unless `name` is valid. The message identifies the owner of the
/// name by `noun` and `index`, as in "pass 3".
bool validate_name(std::string_view name, std::string_view noun, std::size_t index, const Location& location,
                   DiagnosticCollector& collector);

/// Also checks that no two items have the same name.
template <class Key, class Item>
void validate_names(const IdVector<Key, Item>& items, std::string_view noun, DiagnosticCollector& collector) {
    std::map<std::string_view, Key> first_named;
    for (const Key id : items.ids()) {
        const Item& item = items[id];
        if (!validate_name(item.name, noun, id.index(), item.location, collector)) {
            continue;
        }
        const Key first = first_named.emplace(item.name, id).first->second;
        if (first != id) {
            collector.report(Code::DuplicateName, item.location,
                             fmt::format("{0} {1} and {0} {2} are both named {3}", noun, first.index(), id.index(),
                                         quote(item.name)),
                             "give each a name of its own");
        }
    }
}

/// True if the value is one of the enum's enumerators. A cast from an engine's own enum can produce any number.
template <class Enum>
bool is_enumerator(Enum value) {
    return static_cast<std::size_t>(value) < Keywords<Enum>::names.size();
}
template <class Enum>
bool is_enumerator(std::optional<Enum> value) {
    return !value || is_enumerator(*value);
}
void report_invalid_enumerator(std::string_view subject, std::string_view members, const Location& location,
                               DiagnosticCollector& collector);

/// True if the set is absent, or if it has at least one state and all its states are enumerators.
bool is_valid_state_set(std::optional<StateSet> states);
void report_invalid_states(std::string_view subject, std::string_view member, const Location& location,
                           DiagnosticCollector& collector);

/// False for an offset or a size that no file could hold, such as VK_WHOLE_SIZE.
bool is_valid_byte_range(const Subresources& range);
void report_invalid_byte_range(std::string_view subject, const Location& location, DiagnosticCollector& collector);

void report_unknown_bits(std::string_view subject, std::string_view member, StageMask mask, const Location& location,
                         DiagnosticCollector& collector);
void report_unknown_bits(std::string_view subject, std::string_view member, AccessMask mask, const Location& location,
                         DiagnosticCollector& collector);

/// Reports a count that is not from 1 to `limit`.
void report_out_of_range(std::string_view subject, std::string_view member, std::uint32_t count, std::uint32_t limit,
                         const Location& location, DiagnosticCollector& collector);

} // namespace fgsim::api
