#include "language/value.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>

#include <fmt/format.h>

#include "support/decimal.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// The limit on a numerator or denominator. The sum of two such terms, or ten times one, still fits in 64 bits.
constexpr std::int64_t max_term = std::int64_t{1} << 59U;

std::optional<std::int64_t> checked_multiply(std::int64_t left, std::int64_t right) {
    return right != 0 && std::abs(left) > max_term / std::abs(right) ? std::nullopt : std::optional(left * right);
}

std::optional<Ratio> reduced(std::optional<std::int64_t> numerator, std::optional<std::int64_t> denominator) {
    if (!numerator || !denominator || *denominator == 0 || std::abs(*numerator) > max_term) {
        return std::nullopt;
    }
    const std::int64_t divisor = std::gcd(*numerator, *denominator) * (*denominator < 0 ? -1 : 1);
    return Ratio{*numerator / divisor, *denominator / divisor};
}

std::optional<Ratio> to_ratio(const Decimal& number) {
    for (std::int64_t scale = 1; scale <= max_term; scale *= 10) {
        const auto scaled = number.times(scale);
        if (!scaled || scaled->rounded_up > std::uint64_t{max_term}) {
            break;
        }
        if (scaled->exact) {
            return reduced(static_cast<std::int64_t>(scaled->rounded_up), scale);
        }
    }
    return std::nullopt;
}

std::string decimal_text(Ratio number, int decimals) {
    std::string text =
        fmt::format("{}{}", number.numerator < 0 ? "-" : "", std::abs(number.numerator) / number.denominator);
    std::int64_t rest = std::abs(number.numerator) % number.denominator;
    text += rest != 0 ? "." : "";
    for (; rest != 0 && decimals > 0; --decimals) {
        text += static_cast<char>('0' + (rest * 10 / number.denominator));
        rest = rest * 10 % number.denominator;
    }
    return text;
}

} // namespace

std::optional<Ratio> sum(Ratio left, Ratio right) {
    const std::int64_t common = std::gcd(left.denominator, right.denominator);
    const auto first = checked_multiply(left.numerator, right.denominator / common);
    const auto second = checked_multiply(right.numerator, left.denominator / common);
    return first && second ? reduced(*first + *second, checked_multiply(left.denominator, right.denominator / common))
                           : std::nullopt;
}

std::optional<Ratio> product(Ratio left, Ratio right) {
    const std::int64_t left_divisor = std::gcd(left.numerator, right.denominator);
    const std::int64_t right_divisor = std::gcd(right.numerator, left.denominator);
    return reduced(checked_multiply(left.numerator / left_divisor, right.numerator / right_divisor),
                   checked_multiply(left.denominator / right_divisor, right.denominator / left_divisor));
}

std::optional<Ratio> quotient(Ratio left, Ratio right) {
    const auto inverse = reduced(right.denominator, right.numerator);
    return inverse ? product(left, *inverse) : std::nullopt;
}

/// Uses exponentiation by squaring.
std::optional<Ratio> power(Ratio base, std::int64_t exponent) {
    std::optional<Ratio> result = Ratio{1};
    std::optional<Ratio> square = base;
    for (std::int64_t rest = std::abs(exponent); rest != 0; rest /= 2) {
        if (!result || !square) {
            return std::nullopt;
        }
        result = rest % 2 == 1 ? product(*result, *square) : result;
        square = product(*square, *square);
    }
    return result && exponent < 0 ? quotient({1}, *result) : result;
}

std::string_view describe(Type type) {
    constexpr std::array<std::string_view, 5> nouns{"a number", "a time", "a size in bytes", "true or false", "text"};
    return nouns[static_cast<std::size_t>(type)];
}

std::optional<TypedValue> take_quantity(std::string_view& text) {
    const auto number = Decimal::take(text);
    auto amount = number ? to_ratio(*number) : std::nullopt;
    if (!amount) {
        return std::nullopt;
    }
    const std::size_t start = std::min(text.find_first_not_of(' '), text.size());
    const std::size_t end = std::min(text.find_first_of(" +-*/%^()<>=!,", start), text.size());
    const auto nanoseconds = time_unit(text.substr(start, end - start));
    const auto bytes = byte_unit(text.substr(start, end - start));
    if (start == end || (!nanoseconds && !bytes)) {
        return TypedValue{Type::Number, *amount};
    }
    text.remove_prefix(end);
    amount = product(*amount, {static_cast<std::int64_t>(nanoseconds.value_or(bytes.value_or(1)))});
    return amount ? std::optional(TypedValue{nanoseconds ? Type::Time : Type::Size, *amount}) : std::nullopt;
}

TypedValue parse_literal(std::string_view text) {
    if (const auto on = flag_word(text)) {
        return TypedValue::flag(*on);
    }
    std::string_view rest = text.substr(text.starts_with('-') ? 1 : 0);
    if (const auto value = take_quantity(rest); value && rest.empty()) {
        return {value->type, text.starts_with('-') ? -value->amount : value->amount};
    }
    return {Type::Text, {}, std::string(text)};
}

std::string format_value(const TypedValue& value, int decimals) {
    const std::int64_t whole = value.amount.ceil();
    switch (value.type) {
    case Type::Number: return decimals == 0 ? fmt::to_string(whole) : decimal_text(value.amount, decimals);
    case Type::Time: return decimal_text({whole, 1000}, 3) + "us";
    case Type::Size: return fmt::format("{}B", whole);
    case Type::Flag: return fmt::to_string(value.is_true());
    case Type::Text: break;
    }
    return value.text;
}

} // namespace fgsim::expand
