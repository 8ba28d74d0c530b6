#include "diff/snapshot.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "support/decimal.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

constexpr const char* save_again = "save the report again with 'fgsim check --format json'";

enum class Presence : std::uint8_t { Required, Optional };

/// Release 0.1 saved no `budget` key, but each of its messages starts with the name of the metric.
std::string budget_from_message(std::string_view message) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 4> prefixes{{
        {"the heap is ", "heap"},
        {"the frame time is ", "frame_time"},
        {"the number of barriers is ", "barriers"},
        {"the number of waits is ", "waits"},
    }};
    for (const auto& [prefix, budget] : prefixes) {
        if (message.starts_with(prefix)) {
            return std::string(budget);
        }
    }
    return {};
}

class ReportReader {
public:
    Result<std::vector<Snapshot>> read(const Node& root) {
        std::vector<Snapshot> results;
        const Entry& header = *root.find("fgsim_report");
        if (const auto version = read_count(header, diagnostics_); version > 1U) {
            diagnostics_.add(Code::BadValue, header.value,
                             fmt::format("the report has format version {}, and this fgsim reads version 1", *version),
                             "a newer fgsim wrote it: use that one, or save the report again with this one");
        } else if (version) {
            for (const Node& node : items(root, "results", Presence::Required)) {
                results.push_back(result(node));
            }
            if (results.empty() && diagnostics_.count() == 0) {
                diagnostics_.add(Code::BadValue, root, "the report has no results", save_again);
            }
        }
        return diagnostics_.result(std::move(results));
    }

private:
    const Entry* member(const Node& node, std::string_view key, Presence presence) {
        const Entry* entry = node.find(key);
        if (entry != nullptr && !entry->value.is_null()) {
            return entry;
        }
        if (presence == Presence::Required) {
            diagnostics_.add(Code::BadValue, node, fmt::format("this part of the report has no '{}'", key), save_again);
        }
        return nullptr;
    }

    std::span<const Node> items(const Node& node, std::string_view key, Presence presence) {
        const Entry* entry = member(node, key, presence);
        if (entry != nullptr && !entry->value.is_list()) {
            reject(*entry, diagnostics_, "a list", save_again);
        }
        return entry != nullptr ? entry->value.items() : std::span<const Node>();
    }

    std::string text(const Node& node, std::string_view key, Presence presence) {
        const Entry* entry = member(node, key, presence);
        return std::string(entry != nullptr ? read_text(*entry, diagnostics_).value_or("") : "");
    }

    /// Rounds to the nearest nanosecond, because another tool may have rewritten the number from a float.
    std::optional<std::uint64_t> time(const Entry& entry) {
        const auto microseconds = Decimal::parse(entry.value.text());
        const auto picoseconds = microseconds ? microseconds->times(1'000'000) : std::nullopt;
        if (!picoseconds) {
            return reject(entry, diagnostics_, "a number of microseconds", save_again);
        }
        return picoseconds->rounded_up / 1000 + (picoseconds->rounded_up % 1000 >= 500 ? 1 : 0);
    }

    void read_metrics(const Node& summary, Snapshot& snapshot) {
        for (const Metric& metric : summary_metrics) {
            const bool optional = metric.budget.empty() || metric.on_request;
            if (const Entry* entry = member(summary, metric.key, optional ? Presence::Optional : Presence::Required)) {
                snapshot.metrics[metric.key] =
                    (metric.unit == MetricUnit::Time ? time(*entry) : read_integer(*entry, diagnostics_)).value_or(0);
            }
        }
    }

    Duration duration(const Node& pass) {
        const Entry* start = member(pass, "start_us", Presence::Optional);
        const Entry* end = member(pass, "end_us", Presence::Optional);
        if (start == nullptr || end == nullptr) {
            return {};
        }
        // The limit keeps sums of passes in range, whatever a report says.
        constexpr std::uint64_t an_hour = 3'600'000'000'000;
        const std::uint64_t from = time(*start).value_or(0);
        return Duration(std::min(std::max(from, time(*end).value_or(0)) - from, an_hour));
    }

    SavedPass pass(const Node& node) {
        const Entry* culled = member(node, "culled", Presence::Required);
        const Entry* estimated = member(node, "estimated", Presence::Optional);
        return {text(node, "name", Presence::Required),
                culled != nullptr && read_flag(*culled, diagnostics_) == true,
                text(node, "queue", Presence::Optional),
                estimated != nullptr && read_flag(*estimated, diagnostics_) == true,
                text(node, "scope", Presence::Optional),
                duration(node)};
    }

    std::vector<std::string> names(const Node& node, std::string_view key) {
        std::vector<std::string> result;
        for (const Node& item : items(node, key, Presence::Optional)) {
            result.emplace_back(read_text({node.find(key)->key, item}, diagnostics_).value_or(""));
        }
        return result;
    }

    SavedDiagnostic diagnostic(const Node& node) {
        const Entry* line = member(node, "line", Presence::Optional);
        SavedDiagnostic result{.severity = text(node, "severity", Presence::Required),
                               .code = text(node, "code", Presence::Required),
                               .message = text(node, "message", Presence::Required),
                               .file = text(node, "file", Presence::Optional),
                               .line = line != nullptr ? read_index(*line, diagnostics_).value_or(0) : 0,
                               .subject = {names(node, "passes"), names(node, "resources")},
                               .budget = text(node, "budget", Presence::Optional)};
        if (result.code == name(Code::Budget) && result.budget.empty()) {
            result.budget = budget_from_message(result.message);
        }
        return result;
    }

    Snapshot result(const Node& node) {
        Snapshot snapshot{text(node, "file", Presence::Required), text(node, "plan", Presence::Optional)};
        if (const Entry* params = member(node, "params", Presence::Optional)) {
            for (const Entry& param : params->value.entries()) {
                snapshot.params.emplace(param.key.text(), param.value.text());
            }
        }
        for (const Node& item : items(node, "diagnostics", Presence::Optional)) {
            snapshot.diagnostics.push_back(diagnostic(item));
        }
        if (member(node, "passes", Presence::Optional) != nullptr) {
            snapshot.passes.emplace();
            for (const Node& item : items(node, "passes", Presence::Optional)) {
                snapshot.passes->push_back(pass(item));
            }
        }
        if (const Entry* summary = member(node, "summary", Presence::Optional)) {
            read_metrics(summary->value, snapshot);
            // An older report says only of each pass whether its cost was estimated.
            if (snapshot.passes && !snapshot.metrics.empty()) {
                snapshot.metrics.try_emplace("estimated_passes",
                                             std::ranges::count_if(*snapshot.passes, &SavedPass::estimated));
            }
        }
        return snapshot;
    }

    ReadDiagnostics diagnostics_;
};

} // namespace

Result<std::vector<Snapshot>> read_report(const Node& root) {
    return ReportReader().read(root);
}

} // namespace fgsim
