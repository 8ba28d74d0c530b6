#pragma once

#include <fgsim/device.hpp>
#include <fgsim/plan.hpp>

#include "diagnostics/collector.hpp"
#include "model/keywords.hpp"

// The later stages trust what the readers ensure: sound names, ids and enumerators. These check values built in code
// for the same.
namespace fgsim::api {

void check_shape(const Device& device, DiagnosticCollector& collector);
void check_shape(const Frame& frame, DiagnosticCollector& collector);
void check_constants(const Pass& pass, DiagnosticCollector& collector);
void check_shape(const Plan& plan, const Frame& frame, const Device& device, DiagnosticCollector& collector);

Diagnostics shape_faults(const Frame& frame);
Diagnostics shape_faults(const Frame& frame, const Device& device);
Diagnostics shape_faults(const Frame& frame, const Plan& plan, const Device& device);

/// False, and reported, unless `name` is UTF-8 text that is not empty. `index` is the place of the `noun` in its array.
bool check_name(std::string_view name, std::string_view noun, std::size_t index, const Location& location,
                DiagnosticCollector& collector);

/// A cast from an engine's own enum can give any number.
template <class Enum>
bool is_enumerator(Enum value) {
    return static_cast<std::size_t>(value) < Keywords<Enum>::names.size();
}
template <class Enum>
bool is_enumerator(std::optional<Enum> value) {
    return !value || is_enumerator(*value);
}
void report_enumerator(std::string_view subject, std::string_view members, const Location& location,
                       DiagnosticCollector& collector);

/// One state or more, and all of them enumerators.
bool holds_states(std::optional<StateSet> states);
void report_states(std::string_view subject, std::string_view member, const Location& location,
                   DiagnosticCollector& collector);

} // namespace fgsim::api
