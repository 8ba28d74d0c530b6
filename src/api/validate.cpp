#include "api/validate.hpp"

#include <fmt/format.h>

#include "support/utf8.hpp"

namespace fgsim::api {

Diagnostics shape_faults(const Frame& frame) {
    DiagnosticCollector collector;
    check_shape(frame, collector);
    return collector.take();
}

Diagnostics shape_faults(const Frame& frame, const Device& device) {
    DiagnosticCollector collector;
    check_shape(device, collector);
    check_shape(frame, collector);
    return collector.take();
}

Diagnostics shape_faults(const Frame& frame, const Plan& plan, const Device& device) {
    if (Diagnostics faults = shape_faults(frame, device); !faults.empty()) {
        return faults;
    }
    DiagnosticCollector collector;
    check_shape(plan, frame, device, collector);
    return collector.take();
}

bool check_name(std::string_view name, std::string_view noun, std::size_t index, const Location& location,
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

void report_enumerator(std::string_view subject, std::string_view members, const Location& location,
                       DiagnosticCollector& collector) {
    collector.report(Code::BadValue, location,
                     fmt::format("{} has a number for {} that is no enumerator", subject, members),
                     "map the engine's enum to fgsim's by name, not with a cast");
}

bool holds_states(std::optional<StateSet> states) {
    if (!states) {
        return true;
    }
    bool sound = !states->empty();
    for (const State state : *states) {
        sound = sound && is_enumerator(state);
    }
    return sound;
}

void report_states(std::string_view subject, std::string_view member, const Location& location,
                   DiagnosticCollector& collector) {
    collector.report(Code::BadValue, location, fmt::format("{} has no valid state in '{}'", subject, member),
                     "give one of State's enumerators, or a set of read states");
}

} // namespace fgsim::api
