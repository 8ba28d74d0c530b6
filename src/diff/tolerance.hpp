#pragma once

#include <span>
#include <variant>

#include "diff/snapshot.hpp"
#include "support/decimal.hpp"

namespace fgsim {

/// How much each metric that can have a budget may grow.
class Tolerances {
public:
    /// Each text is "5%" or "METRIC=AMOUNT", and must outlive the result. A metric's own tolerance overrides the
    /// general one.
    static Result<Tolerances> parse(std::span<const std::string> texts);

    /// Whether growth in the metric can fail the comparison.
    bool applies_to(const Metric& metric) const {
        return metric.on_request ? by_metric_.contains(metric.budget) : !metric.budget.empty();
    }
    std::uint64_t allowed_growth(const Metric& metric, std::uint64_t old_value) const;

private:
    /// An amount in the metric's unit, or a percentage.
    using Allowance = std::variant<std::uint64_t, Decimal>;

    Allowance general_;
    std::map<std::string_view, Allowance> by_metric_;
};

} // namespace fgsim
