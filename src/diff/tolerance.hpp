#pragma once

#include <span>
#include <variant>

#include "diff/snapshot.hpp"
#include "support/decimal.hpp"

namespace fgsim {

/// How much each figure that has a budget's name may grow.
class Tolerances {
public:
    /// Each is "5%" or "FIGURE=AMOUNT", and must outlive the result. A figure's own tolerance wins over the general
    /// one.
    static Result<Tolerances> parse(std::span<const std::string> texts);

    std::uint64_t allowed_growth(const Metric& metric, std::uint64_t old_value) const;

private:
    /// In the figure's unit, or a percentage.
    using Amount = std::variant<std::uint64_t, Decimal>;

    Amount general_;
    std::map<std::string_view, Amount> by_figure_;
};

} // namespace fgsim
