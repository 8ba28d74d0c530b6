#include "language/operators.hpp"

#include <fmt/format.h>

namespace fgsim::expand {
namespace {

void require_flag(Operator op, const TypedValue& value) {
    if (value.type != Type::Flag) {
        throw ExpressionError{op.offset, fmt::format("'{}' needs true or false, not {}", op.name, describe(value.type)),
                              "compare it, as in 'count > 0'"};
    }
}

/// Returns nothing if the operator does not accept these types.
std::optional<Type> result_type(std::string_view name, const TypedValue& left, const TypedValue& right) {
    if (!left.is_quantity() || !right.is_quantity()) {
        return std::nullopt;
    }
    if (name == "^") {
        return left.type == Type::Number && right.type == Type::Number ? std::optional(Type::Number) : std::nullopt;
    }
    if ((name == "*" || name == "/") && right.type == Type::Number) {
        return left.type;
    }
    if (name == "*") {
        return left.type == Type::Number ? std::optional(right.type) : std::nullopt;
    }
    return left.type == right.type ? std::optional(name == "/" ? Type::Number : left.type) : std::nullopt;
}

std::optional<Ratio> remainder(Ratio left, Ratio right) {
    const auto ratio = quotient(left, right);
    const auto multiple = ratio ? product({ratio->floor()}, right) : std::nullopt;
    return multiple ? sum(left, -*multiple) : std::nullopt;
}

/// Applies an ordering comparison, `min` or `max`. `difference` has the sign of `left` minus `right`.
Ratio compare(std::string_view name, Ratio left, Ratio right, std::int64_t difference) {
    if (name == "min" || name == "max") {
        return (difference < 0) == (name == "min") ? left : right;
    }
    const bool holds = difference == 0 ? name.ends_with('=') : (difference < 0) == name.starts_with('<');
    return {holds ? 1 : 0};
}

std::optional<Ratio> calculate(std::string_view name, Ratio left, Ratio right) {
    switch (name.front()) {
    case '+': return sum(left, right);
    case '-': return sum(left, -right);
    case '*': return product(left, right);
    case '/': return quotient(left, right);
    case '%': return remainder(left, right);
    case '^': return right.denominator == 1 ? power(left, right.numerator) : std::nullopt;
    default: break;
    }
    const auto difference = sum(left, -right);
    return difference ? std::optional(compare(name, left, right, difference->numerator)) : std::nullopt;
}

} // namespace

Operand apply(Operator op, const Operand& left, const Operand& right) {
    if (op.name == "and" || op.name == "or") {
        require_flag(op, left);
        require_flag(op, right);
        return left.failed_at || left.is_true() == (op.name == "or") ? left : right;
    }
    const auto failed_at = left.failed_at ? left.failed_at : right.failed_at;
    if ((op.name == "==" || op.name == "!=") && left.type == right.type) {
        return {TypedValue::flag((left.amount == right.amount && left.text == right.text) == (op.name == "==")),
                failed_at};
    }
    const auto type = result_type(op.name, left, right);
    if (!type) {
        throw ExpressionError{
            op.offset,
            fmt::format("'{}' cannot combine {} with {}", op.name, describe(left.type), describe(right.type)),
            "add and compare only values of the same type; multiply or divide a time or a size by a plain number"};
    }
    const auto amount = calculate(op.name, left.amount, right.amount);
    const bool is_comparison = op.name.starts_with('<') || op.name.starts_with('>');
    return {{is_comparison ? Type::Flag : *type, amount.value_or(Ratio{1})},
            amount || failed_at ? failed_at : op.offset};
}

Operand apply(Operator op, Operand operand) {
    if (op.name == "not") {
        require_flag(op, operand);
        operand.amount = {operand.is_true() ? 0 : 1};
    } else if (!operand.is_quantity()) {
        throw ExpressionError{op.offset, fmt::format("'{}' needs a number, not {}", op.name, describe(operand.type)),
                              "use it to choose a number, as in '2 if stereo else 1'"};
    } else if (op.name == "-") {
        operand.amount = -operand.amount;
    } else {
        operand.amount = {op.name == "floor" ? operand.amount.floor() : operand.amount.ceil()};
    }
    return operand;
}

Operand choose(Operator op, const Operand& condition, const Operand& if_true, const Operand& if_false) {
    require_flag(op, condition);
    Operand result = condition.is_true() ? if_true : if_false;
    result.failed_at = condition.failed_at ? condition.failed_at : result.failed_at;
    return result;
}

} // namespace fgsim::expand
