#include "api/validate.hpp"

#include <fmt/format.h>

#include "support/utf8.hpp"

namespace fgsim::api {

Diagnostics validation_errors(const Frame& frame) {
    DiagnosticCollector collector;
    validate(frame, collector);
    return collector.take();
}

Diagnostics validation_errors(const Frame& frame, const Device& device) {
    DiagnosticCollector collector;
    validate(device, collector);
    validate(frame, collector);
    return collector.take();
}

Diagnostics validation_errors(const Frame& frame, const Plan& plan, const Device& device) {
    if (Diagnostics errors = validation_errors(frame, device); !errors.empty()) {
        return errors;
    }
    DiagnosticCollector collector;
    validate(plan, frame, device, collector);
    return collector.take();
}

bool validate_name(std::string_view name, std::string_view noun, std::size_t index, const Location& location,
                   DiagnosticCollector& collector) {
    if (name.empty()) {
        collector.report(Code::BadValue, location, fmt::format("{} {} has no name", noun, index), "give it a name");
        return false;
    }
    if (valid_utf8_length(name) != name.size() || name.find('\0') != std::string_view::npos) {
        collector.report(Code::BadValue, location, fmt::format("the name of {} {} is not UTF-8 text", noun, index),
                         "convert it to UTF-8, with no zero byte");
        return false;
    }
    return true;
}

void report_invalid_enumerator(std::string_view subject, std::string_view members, const Location& location,
                               DiagnosticCollector& collector) {
    collector.report(Code::BadValue, location,
                     fmt::format("{} has a value for {} that is not an enumerator", subject, members),
                     "map the engine's enum to fgsim's by name, not with a cast");
}

bool is_valid_state_set(std::optional<StateSet> states) {
    if (!states) {
        return true;
    }
    bool valid = !states->empty();
    for (const State state : *states) {
        valid = valid && is_enumerator(state);
    }
    return valid;
}

void report_invalid_states(std::string_view subject, std::string_view member, const Location& location,
                           DiagnosticCollector& collector) {
    collector.report(Code::BadValue, location, fmt::format("{} has no valid state in '{}'", subject, member),
                     "give one of State's enumerators, or a set of read states");
}

} // namespace fgsim::api
