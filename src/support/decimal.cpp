#include "support/decimal.hpp"

#include <algorithm>
#include <iterator>
#include <limits>

namespace fgsim {
namespace {

bool take_one_of(std::string_view& text, std::string_view letters) {
    const bool found = !text.empty() && letters.find(text.front()) != std::string_view::npos;
    text.remove_prefix(found ? 1 : 0);
    return found;
}

std::string_view take_digits(std::string_view& text) {
    std::size_t count = 0;
    while (count < text.size() && text[count] >= '0' && text[count] <= '9') {
        ++count;
    }
    const std::string_view digits = text.substr(0, count);
    text.remove_prefix(count);
    return digits;
}

int take_exponent(std::string_view& text) {
    std::string_view rest = text;
    if (!take_one_of(rest, "eE")) {
        return 0;
    }
    const bool negative = rest.starts_with('-');
    take_one_of(rest, "+-");
    int exponent = 0;
    for (const char digit : take_digits(rest)) {
        exponent = std::min(exponent * 10 + (digit - '0'), 400);
        text = rest;
    }
    return negative ? -exponent : exponent;
}

} // namespace

std::optional<Decimal> Decimal::take(std::string_view& text) {
    Decimal number;
    take_one_of(text, "+");
    number.whole_ = take_digits(text);
    if (take_one_of(text, ".")) {
        number.fraction_ = take_digits(text);
    }
    if (number.whole_.empty() && number.fraction_.empty()) {
        return std::nullopt;
    }
    number.exponent_ = take_exponent(text);
    return number;
}

std::optional<Decimal> Decimal::parse(std::string_view text) {
    const auto number = take(text);
    return text.empty() ? number : std::nullopt;
}

std::optional<Decimal::Product> Decimal::times(std::uint64_t factor) const {
    constexpr std::uint64_t largest = std::numeric_limits<std::uint64_t>::max();
    const std::int64_t point = std::ssize(whole_) + exponent_;
    std::uint64_t whole = 0;
    for (std::int64_t position = 0; position < point; ++position) {
        if (whole > (largest - digit(position)) / 10) {
            return std::nullopt;
        }
        whole = whole * 10 + digit(position);
    }
    // Long multiplication of the fraction, from its last digit.
    std::uint64_t carry = 0;
    bool exact = true;
    for (std::int64_t position = std::ssize(whole_) + std::ssize(fraction_) - 1; position >= point; --position) {
        carry += digit(position) * factor;
        exact = exact && carry % 10 == 0;
        carry /= 10;
    }
    carry += exact ? 0 : 1;
    if (factor != 0 && whole > (largest - carry) / factor) {
        return std::nullopt;
    }
    return Product{whole * factor + carry, exact};
}

bool Decimal::is_zero() const {
    return whole_.find_first_not_of('0') == std::string_view::npos &&
           fraction_.find_first_not_of('0') == std::string_view::npos;
}

/// Positions count from the first written digit; all others are 0.
std::uint64_t Decimal::digit(std::int64_t position) const {
    if (position < 0 || position >= std::ssize(whole_) + std::ssize(fraction_)) {
        return 0;
    }
    const auto index = static_cast<std::size_t>(position);
    return static_cast<std::uint64_t>((index < whole_.size() ? whole_[index] : fraction_[index - whole_.size()]) - '0');
}

bool has_comma_in_number(std::string_view text) {
    const std::size_t comma = text.find_first_not_of("0123456789.");
    return comma != 0 && comma != std::string_view::npos && text[comma] == ',' &&
           text.find_first_of("0123456789", comma) == comma + 1;
}

} // namespace fgsim
