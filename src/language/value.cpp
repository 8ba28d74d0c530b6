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

/// Leaves room for a sum of two terms, and for ten times one.
constexpr std::int64_t largest = std::int64_t{1} << 59U;

std::optional<std::int64_t> times(std::int64_t left, std::int64_t right) {
    return right != 0 && std::abs(left) > largest / std::abs(right) ? std::nullopt : std::optional(left * right);
}

std::optional<Ratio> reduced(std::optional<std::int64_t> top, std::optional<std::int64_t> bottom) {
    if (!top || !bottom || *bottom == 0 || std::abs(*top) > largest) {
        return std::nullopt;
    }
    const std::int64_t divisor = std::gcd(*top, *bottom) * (*bottom < 0 ? -1 : 1);
    return Ratio{*top / divisor, *bottom / divisor};
}

std::optional<Ratio> exactly(const Decimal& number) {
    for (std::int64_t scale = 1; scale <= largest; scale *= 10) {
        const auto scaled = number.times(scale);
        if (!scaled || scaled->rounded_up > std::uint64_t{largest}) {
            break;
        }
        if (scaled->exact) {
            return reduced(static_cast<std::int64_t>(scaled->rounded_up), scale);
        }
    }
    return std::nullopt;
}

std::string decimal_text(Ratio number, int decimals) {
    std::string text = fmt::format("{}{}", number.top < 0 ? "-" : "", std::abs(number.top) / number.bottom);
    std::int64_t rest = std::abs(number.top) % number.bottom;
    text += rest != 0 ? "." : "";
    for (; rest != 0 && decimals > 0; --decimals) {
        text += static_cast<char>('0' + (rest * 10 / number.bottom));
        rest = rest * 10 % number.bottom;
    }
    return text;
}

} // namespace

std::optional<Ratio> sum(Ratio left, Ratio right) {
    const std::int64_t shared = std::gcd(left.bottom, right.bottom);
    const auto first = times(left.top, right.bottom / shared);
    const auto second = times(right.top, left.bottom / shared);
    return first && second ? reduced(*first + *second, times(left.bottom, right.bottom / shared)) : std::nullopt;
}

std::optional<Ratio> product(Ratio left, Ratio right) {
    const std::int64_t down = std::gcd(left.top, right.bottom);
    const std::int64_t up = std::gcd(right.top, left.bottom);
    return reduced(times(left.top / down, right.top / up), times(left.bottom / up, right.bottom / down));
}

std::optional<Ratio> quotient(Ratio left, Ratio right) {
    const auto inverse = reduced(right.bottom, right.top);
    return inverse ? product(left, *inverse) : std::nullopt;
}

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

std::optional<Value> take_amount(std::string_view& text) {
    const auto number = Decimal::take(text);
    auto amount = number ? exactly(*number) : std::nullopt;
    if (!amount) {
        return std::nullopt;
    }
    const std::size_t start = std::min(text.find_first_not_of(' '), text.size());
    const std::size_t end = std::min(text.find_first_of(" +-*/%^()<>=!,", start), text.size());
    const auto nanoseconds = time_unit(text.substr(start, end - start));
    const auto bytes = byte_unit(text.substr(start, end - start));
    if (start == end || (!nanoseconds && !bytes)) {
        return Value{Type::Number, *amount};
    }
    text.remove_prefix(end);
    amount = product(*amount, {static_cast<std::int64_t>(nanoseconds.value_or(bytes.value_or(1)))});
    return amount ? std::optional(Value{nanoseconds ? Type::Time : Type::Size, *amount}) : std::nullopt;
}

Value literal(std::string_view text) {
    if (const auto on = flag_word(text)) {
        return Value::flag(*on);
    }
    std::string_view rest = text.substr(text.starts_with('-') ? 1 : 0);
    if (const auto value = take_amount(rest); value && rest.empty()) {
        return {value->type, text.starts_with('-') ? -value->amount : value->amount};
    }
    return {Type::Text, {}, std::string(text)};
}

std::string spell(const Value& value, int decimals) {
    const std::int64_t whole = value.amount.ceil();
    switch (value.type) {
    case Type::Number: return decimals == 0 ? fmt::to_string(whole) : decimal_text(value.amount, decimals);
    case Type::Time: return decimal_text({whole, 1000}, 3) + "us";
    case Type::Size: return fmt::format("{}B", whole);
    case Type::Flag: return fmt::to_string(value.is_on());
    case Type::Text: break;
    }
    return value.text;
}

} // namespace fgsim::expand
