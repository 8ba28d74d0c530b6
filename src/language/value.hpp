#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "model/param.hpp"

namespace fgsim::expand {

/// An exact fraction in lowest terms. Arithmetic gives nothing where a term would pass 2^59 or a divisor is 0.
struct Ratio {
    std::int64_t top = 0;
    std::int64_t bottom = 1;

    std::int64_t floor() const { return (top / bottom) - (top % bottom < 0 ? 1 : 0); }
    std::int64_t ceil() const { return (top / bottom) + (top % bottom > 0 ? 1 : 0); }
    Ratio operator-() const { return {-top, bottom}; }
    bool operator==(const Ratio&) const = default;
};

std::optional<Ratio> sum(Ratio left, Ratio right);
std::optional<Ratio> product(Ratio left, Ratio right);
std::optional<Ratio> quotient(Ratio left, Ratio right);
std::optional<Ratio> power(Ratio base, std::int64_t exponent);

using Type = ParamType;

/// "a number", "true or false".
std::string_view describe(Type type);

struct Value {
    Type type = Type::Number;
    /// Nanoseconds for a time, bytes for a size, 0 or 1 for a flag.
    Ratio amount;
    std::string text;

    static Value flag(bool on) { return {Type::Flag, {on ? 1 : 0}}; }
    bool is_amount() const { return type < Type::Flag; }
    bool is_on() const { return amount.top != 0; }
    bool operator==(const Value&) const = default;
};

/// Takes "12", "0.5", "40us" or "64 KiB" off the front of `text`. Nothing if there is none, or it is too long.
std::optional<Value> take_amount(std::string_view& text);
/// An amount or a flag if all of `text` spells one, and else the text itself.
Value literal(std::string_view text);
/// As `literal` reads it. A number keeps at most `decimals` places; with none, and for times and sizes, it rounds up.
std::string spell(const Value& value, int decimals = 9);

} // namespace fgsim::expand
