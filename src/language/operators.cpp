#include "language/operators.hpp"

#include <fmt/format.h>

namespace fgsim::expand {
namespace {

void require_flag(Operator how, const Value& value) {
    if (value.type != Type::Flag) {
        throw Fault{how.offset, fmt::format("'{}' needs true or false, not {}", how.name, describe(value.type)),
                    "compare it, as in 'count > 0'"};
    }
}

/// Nothing if the operator does not take these types.
std::optional<Type> result_type(std::string_view name, const Value& left, const Value& right) {
    if (!left.is_amount() || !right.is_amount()) {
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
    const auto times = quotient(left, right);
    const auto taken = times ? product({times->floor()}, right) : std::nullopt;
    return taken ? sum(left, -*taken) : std::nullopt;
}

/// The operators that need only the sign of the difference.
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
    case '^': return right.bottom == 1 ? power(left, right.top) : std::nullopt;
    default: break;
    }
    const auto difference = sum(left, -right);
    return difference ? std::optional(compare(name, left, right, difference->top)) : std::nullopt;
}

} // namespace

Operand apply(Operator how, const Operand& left, const Operand& right) {
    if (how.name == "and" || how.name == "or") {
        require_flag(how, left);
        require_flag(how, right);
        return left.failed_at || left.is_on() == (how.name == "or") ? left : right;
    }
    const auto failed_at = left.failed_at ? left.failed_at : right.failed_at;
    if ((how.name == "==" || how.name == "!=") && left.type == right.type) {
        return {Value::flag((left.amount == right.amount && left.text == right.text) == (how.name == "==")), failed_at};
    }
    const auto type = result_type(how.name, left, right);
    if (!type) {
        throw Fault{how.offset,
                    fmt::format("'{}' cannot combine {} with {}", how.name, describe(left.type), describe(right.type)),
                    "add and compare like with like; multiply or divide a time or a size by a plain number"};
    }
    const auto amount = calculate(how.name, left.amount, right.amount);
    const bool is_test = how.name.starts_with('<') || how.name.starts_with('>');
    return {{is_test ? Type::Flag : *type, amount.value_or(Ratio{1})}, amount || failed_at ? failed_at : how.offset};
}

Operand apply(Operator how, Operand operand) {
    if (how.name == "not") {
        require_flag(how, operand);
        operand.amount = {operand.is_on() ? 0 : 1};
    } else if (!operand.is_amount()) {
        throw Fault{how.offset, fmt::format("'{}' needs a number, not {}", how.name, describe(operand.type)),
                    "choose a number by it, as in '2 if stereo else 1'"};
    } else if (how.name == "-") {
        operand.amount = -operand.amount;
    } else {
        operand.amount = {how.name == "floor" ? operand.amount.floor() : operand.amount.ceil()};
    }
    return operand;
}

Operand choose(Operator how, const Operand& condition, const Operand& chosen, const Operand& other) {
    require_flag(how, condition);
    Operand result = condition.is_on() ? chosen : other;
    result.failed_at = condition.failed_at ? condition.failed_at : result.failed_at;
    return result;
}

} // namespace fgsim::expand
