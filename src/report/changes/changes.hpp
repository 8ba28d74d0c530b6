#pragma once

#include "diff/comparison.hpp"

// What `diff` prints.
namespace fgsim {

struct Changes {
    /// The two inputs, as they were named.
    std::string old_input;
    std::string new_input;
    std::vector<Comparison> results;

    bool ok() const { return std::ranges::all_of(results, &Comparison::ok); }
};

std::string changes_text(const Changes& changes);
std::string changes_markdown(const Changes& changes);
std::string changes_json(const Changes& changes);

/// "5.4 ms", "12 MiB" or "7".
std::string metric_text(std::uint64_t value, MetricUnit unit);
/// "-600 us (-11.1%)", or an empty string if nothing changed.
std::string change_text(std::uint64_t before, std::uint64_t after, MetricUnit unit);

/// "frame.yaml with plan.json (taa=true)". The caller must escape it.
std::string result_title(const Snapshot& result);

} // namespace fgsim
