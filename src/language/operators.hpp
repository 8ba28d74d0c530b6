#pragma once

#include <fgsim/diagnostic.hpp>

#include "language/value.hpp"

namespace fgsim::expand {

/// Thrown for an invalid expression. `offset` is in bytes from the start of the expression's text.
struct ExpressionError {
    std::size_t offset = 0;
    std::string message;
    std::string help;
    Code code = Code::BadValue;
};

/// An intermediate value. If an operation had no exact result, `failed_at` is the offset of the first such operator.
/// The failure is an error only if the value is used, so `4 / n if n > 0 else 0` is valid when n is 0.
struct Operand : TypedValue {
    std::optional<std::size_t> failed_at;
};

/// An operator or a function, and its offset in the expression's text.
struct Operator {
    std::string_view name;
    std::size_t offset = 0;
};

/// Applies a binary operator, `min` or `max`.
Operand apply(Operator op, const Operand& left, const Operand& right);
/// Applies unary `-`, `not`, `floor` or `ceil`.
Operand apply(Operator op, Operand operand);
/// Evaluates `if_true if condition else if_false`.
Operand choose(Operator op, const Operand& condition, const Operand& if_true, const Operand& if_false);

} // namespace fgsim::expand
