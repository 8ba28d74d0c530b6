#include "diff/tolerance.hpp"

#include <limits>

#include <fmt/format.h>

#include "support/text.hpp"
#include "yaml/option_entry.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

/// Zero is the same in every unit, so it needs none.
std::optional<Decimal> percentage(std::string_view text) {
    const auto number = Decimal::take(text);
    return number && (text == "%" || (text.empty() && number->is_zero())) ? number : std::nullopt;
}

const Metric* find_metric(std::string_view name, ReadDiagnostics& diagnostics) {
    std::vector<std::string_view> names;
    for (const Metric& metric : summary_metrics) {
        if (!metric.budget.empty()) {
            if (metric.budget == name) {
                return &metric;
            }
            names.push_back(metric.budget);
        }
    }
    const auto meant = closest_match(name, names);
    diagnostics.add(Code::BadValue, {}, quote_briefly(name) + " is not a metric that can fail",
                    meant ? did_you_mean(*meant) : fmt::format("use one of: {}", fmt::join(names, ", ")));
    return nullptr;
}

std::optional<std::uint64_t> read_absolute(const Metric& metric, std::string_view text, ReadDiagnostics& diagnostics) {
    const Entry entry = option_entry(metric.budget, text);
    if (metric.unit != MetricUnit::Time) {
        return metric.unit == MetricUnit::Size ? read_offset(entry, diagnostics) : read_integer(entry, diagnostics);
    }
    const auto time = read_duration(entry, diagnostics);
    return time ? std::optional(static_cast<std::uint64_t>(time->count())) : std::nullopt;
}

} // namespace

Result<Tolerances> Tolerances::parse(std::span<const std::string> texts) {
    Tolerances all;
    ReadDiagnostics diagnostics;
    for (const std::string_view text : texts) {
        const std::size_t equals = text.find('=');
        const std::string_view amount = equals == std::string_view::npos ? text : text.substr(equals + 1);
        const auto percent = percentage(amount);
        if (equals == std::string_view::npos && percent) {
            all.general_ = *percent;
        } else if (equals == std::string_view::npos || (!percent && amount.ends_with('%'))) {
            diagnostics.add(Code::BadValue, {}, quote_briefly(amount) + " is not a percentage of 0 or more",
                            "write 5% for all metrics, or name one, as in heap=2MiB or frame_time=1%");
        } else if (const Metric* metric = find_metric(text.substr(0, equals), diagnostics)) {
            all.by_metric_[metric->budget] =
                percent ? Allowance(*percent) : Allowance(read_absolute(*metric, amount, diagnostics).value_or(0));
        }
    }
    return diagnostics.result(std::move(all));
}

std::uint64_t Tolerances::allowed_growth(const Metric& metric, std::uint64_t old_value) const {
    const auto own = by_metric_.find(metric.budget);
    const Allowance& amount = own != by_metric_.end() ? own->second : general_;
    if (const auto* absolute = std::get_if<std::uint64_t>(&amount)) {
        return *absolute;
    }
    constexpr std::uint64_t largest_factor = (std::uint64_t{1} << 60U) - 1;
    const auto product = std::get<Decimal>(amount).times(std::min(old_value, largest_factor));
    return product ? (product->rounded_up - (product->exact ? 0 : 1)) / 100 : std::numeric_limits<std::uint64_t>::max();
}

} // namespace fgsim
