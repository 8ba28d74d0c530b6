#pragma once

#include <chrono>
#include <string>

#include <fmt/format.h>

#include "model/estimates.hpp"
#include "pipeline/outcome.hpp"

// Small queries and number formats that several reports share. Every outcome passed here must have a run.
namespace fgsim {

/// Names are cut to this many columns in tables, where one long name would widen every row.
inline constexpr std::size_t name_columns = 64;

inline bool is_culled(const Outcome& outcome, PassId pass) {
    return outcome.frame.passes[pass].enabled && !outcome.run->timing.passes[pass];
}

inline std::string estimate_remark(std::string_view before, const Summary& summary) {
    return estimate_remark(before, summary.estimated_passes, summary.passes);
}

/// The passes of a chain, such as `run.limiting_chain`, as a set.
inline PassSet chain_set(const MeasuredPlan& run, const std::vector<PassId>& chain) {
    PassSet passes(run.timing.passes.size());
    for (const PassId pass : chain) {
        passes[pass] = true;
    }
    return passes;
}

inline PassSet limiting_set(const MeasuredPlan& run) {
    return chain_set(run, run.limiting_chain);
}

/// Formats a time in microseconds with three decimals, so that nothing is rounded.
inline std::string microseconds_text(Duration time) {
    return fmt::format("{}.{:03}", time.count() / 1000, time.count() % 1000);
}

/// Formats a time in microseconds as the text of a JSON number, without trailing zeros.
inline std::string time_value(Duration time) {
    std::string text = microseconds_text(time);
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') {
        text.pop_back();
    }
    return text;
}

} // namespace fgsim
