#pragma once

#include <fgsim/device.hpp>
#include <fgsim/plan.hpp>

#include "diagnostics/collector.hpp"
#include "model/keywords.hpp"

// The compiler, the verifier and the writers assume valid names, ids and enumerators. The file readers guarantee those.
// These functions check the same for a device, frame or plan that the caller built in code.
namespace fgsim::api {

void validate(const Device& device, DiagnosticCollector& collector);
void validate(const Frame& frame, DiagnosticCollector& collector);
void validate(const Plan& plan, const Frame& frame, const Device& device, DiagnosticCollector& collector);

/// These validate all their arguments and return the errors. A plan is validated only if its frame and device are
/// valid.
Diagnostics validation_errors(const Frame& frame);
Diagnostics validation_errors(const Frame& frame, const Device& device);
Diagnostics validation_errors(const Frame& frame, const Plan& plan, const Device& device);

/// Reports an error and returns false unless `name` is non-empty UTF-8 text. The message identifies the owner of the
/// name by `noun` and `index`, as in "pass 3".
bool validate_name(std::string_view name, std::string_view noun, std::size_t index, const Location& location,
                   DiagnosticCollector& collector);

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

} // namespace fgsim::api
