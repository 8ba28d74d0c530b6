#pragma once

#include <fgsim/diagnostic.hpp>

#include "language/value.hpp"

namespace fgsim::expand {

/// Thrown for a faulty expression. `offset` counts bytes from its start.
struct Fault {
    std::size_t offset = 0;
    std::string message;
    std::string help;
    Code code = Code::BadValue;
};

/// A value, and the place of the first operator that could not work it out. That is a fault only if the value is
/// needed, so that `4 / n if n > 0 else 0` is sound.
struct Operand : Value {
    std::optional<std::size_t> failed_at;
};

/// An operator or a function, and its place.
struct Operator {
    std::string_view name;
    std::size_t offset = 0;
};

/// Any operator between two operands, and `min` and `max`.
Operand apply(Operator how, const Operand& left, const Operand& right);
/// `-`, `not`, `floor` and `ceil`.
Operand apply(Operator how, Operand operand);
/// `chosen if condition else other`.
Operand choose(Operator how, const Operand& condition, const Operand& chosen, const Operand& other);

} // namespace fgsim::expand
