#pragma once

#include <map>
#include <vector>

#include "language/operators.hpp"

namespace fgsim::expand {

/// One lexical scope of parameters and loop indices. Its own names shadow those of the outer scopes.
struct Variables {
    const Variables* outer = nullptr;
    std::map<std::string, TypedValue, std::less<>> own;

    const TypedValue* find(std::string_view name) const;
    bool empty() const { return own.empty() && (outer == nullptr || outer->empty()); }
    std::vector<std::string_view> names() const;
};

/// Whether `text` consists of letters, digits, '_' and '.', and does not start with a digit or '.'.
bool is_word(std::string_view text);
/// Whether `text` is a word that is not reserved, so that an expression can refer to it.
bool is_variable_name(std::string_view text);
bool has_operator(std::string_view text);

// Both functions throw `ExpressionError` for an invalid expression.
TypedValue evaluate(std::string_view text, const Variables& variables);
/// Replaces each `$(expression)` by its value, and `$$(` by `$(`.
std::string interpolate(std::string_view text, const Variables& variables);

} // namespace fgsim::expand
