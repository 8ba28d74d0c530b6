#include "report/diff/tolerance.hpp"

#include <limits>

#include <fmt/format.h>

#include "io/values.hpp"
#include "model/text.hpp"

namespace fgsim {
namespace {

Node scalar(std::string_view text) {
    return {.data = text.data(), .size = static_cast<std::uint32_t>(text.size()), .kind = Node::Kind::Scalar};
}

/// Zero is the same in every unit, so it needs none.
std::optional<Decimal> percentage(std::string_view text) {
    const auto number = Decimal::take(text);
    return number && (text == "%" || (text.empty() && number->is_zero())) ? number : std::nullopt;
}

const Figure* find_figure(std::string_view name, Findings& findings) {
    std::vector<std::string_view> names;
    for (const Figure& figure : summary_figures) {
        if (!figure.budget.empty()) {
            if (figure.budget == name) {
                return &figure;
            }
            names.push_back(figure.budget);
        }
    }
    const auto meant = closest(name, names);
    findings.add(Code::BadValue, {}, quote_briefly(name) + " is not a figure that can fail",
                 meant ? did_you_mean(*meant) : fmt::format("use one of: {}", fmt::join(names, ", ")));
    return nullptr;
}

std::optional<std::uint64_t> read_absolute(const Figure& figure, std::string_view text, Findings& findings) {
    const Entry entry{scalar(figure.budget), scalar(text)};
    if (figure.unit != FigureUnit::Time) {
        return figure.unit == FigureUnit::Size ? read_offset(entry, findings) : read_integer(entry, findings);
    }
    const auto time = read_duration(entry, findings);
    return time ? std::optional(static_cast<std::uint64_t>(time->count())) : std::nullopt;
}

} // namespace

Result<Tolerances> Tolerances::parse(std::span<const std::string> texts) {
    Tolerances all;
    Findings findings;
    for (const std::string_view text : texts) {
        const std::size_t equals = text.find('=');
        const std::string_view amount = equals == std::string_view::npos ? text : text.substr(equals + 1);
        const auto percent = percentage(amount);
        if (equals == std::string_view::npos && percent) {
            all.general_ = *percent;
        } else if (equals == std::string_view::npos || (!percent && amount.ends_with('%'))) {
            findings.add(Code::BadValue, {}, quote_briefly(amount) + " is not a percentage of 0 or more",
                         "write 5% for all figures, or name one, as in heap=2MiB or frame_time=1%");
        } else if (const Figure* figure = find_figure(text.substr(0, equals), findings)) {
            all.by_figure_[figure->budget] =
                percent ? Amount(*percent) : Amount(read_absolute(*figure, amount, findings).value_or(0));
        }
    }
    return findings.result(std::move(all));
}

std::uint64_t Tolerances::allowed_growth(const Figure& figure, std::uint64_t old_value) const {
    const auto own = by_figure_.find(figure.budget);
    const Amount& amount = own != by_figure_.end() ? own->second : general_;
    if (const auto* absolute = std::get_if<std::uint64_t>(&amount)) {
        return *absolute;
    }
    constexpr std::uint64_t largest_factor = (std::uint64_t{1} << 60U) - 1;
    const auto product = std::get<Decimal>(amount).times(std::min(old_value, largest_factor));
    return product ? (product->rounded_up - (product->exact ? 0 : 1)) / 100 : std::numeric_limits<std::uint64_t>::max();
}

} // namespace fgsim
