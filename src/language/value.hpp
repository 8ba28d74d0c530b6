#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "model/param.hpp"

namespace fgsim::expand {

/// An exact fraction in lowest terms, with a positive denominator. boost::rational is not used, because it overflows
/// at different intermediate steps, which would change which expressions are errors.
struct Ratio {
    std::int64_t numerator = 0;
    std::int64_t denominator = 1;

    std::int64_t floor() const { return (numerator / denominator) - (numerator % denominator < 0 ? 1 : 0); }
    std::int64_t ceil() const { return (numerator / denominator) + (numerator % denominator > 0 ? 1 : 0); }
    Ratio operator-() const { return {-numerator, denominator}; }
    bool operator==(const Ratio&) const = default;
};

// These return nothing on a division by 0, or if a numerator or denominator exceeds 2^59 at any step.
std::optional<Ratio> sum(Ratio left, Ratio right);
std::optional<Ratio> product(Ratio left, Ratio right);
std::optional<Ratio> quotient(Ratio left, Ratio right);
std::optional<Ratio> power(Ratio base, std::int64_t exponent);

using Type = ParamType;

/// Describes a type for a message, such as "a number" or "true or false".
std::string_view describe(Type type);

/// The value of a parameter, a loop index or an expression.
struct TypedValue {
    Type type = Type::Number;
    /// The number itself, nanoseconds for a time, bytes for a size, or 0 or 1 for a flag.
    Ratio amount;
    std::string text;

    static TypedValue flag(bool on) { return {Type::Flag, {on ? 1 : 0}}; }
    bool is_quantity() const { return type < Type::Flag; }
    bool is_true() const { return amount.numerator != 0; }
    bool operator==(const TypedValue&) const = default;
};

/// Parses a quantity such as "12", "0.5", "40us" or "64 KiB", and removes it from the front of `text`. Returns nothing
/// if there is none, or if it cannot be represented exactly.
std::optional<TypedValue> take_quantity(std::string_view& text);
/// Parses all of `text` as a quantity or a flag. Anything else becomes a text value.
TypedValue parse_literal(std::string_view text);
/// Formats a value so that `parse_literal` can read it back. A number is truncated to `decimals` decimal places, or
/// rounded up if `decimals` is 0. Times and sizes are rounded up to whole nanoseconds and bytes.
std::string format_value(const TypedValue& value, int decimals = 9);

} // namespace fgsim::expand
