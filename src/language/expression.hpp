#pragma once

#include <map>
#include <vector>

#include "language/operators.hpp"

namespace fgsim::expand {

/// Parameters and indices. Its own hide those of the same name further out.
struct Variables {
    const Variables* outer = nullptr;
    std::map<std::string, Value, std::less<>> own;

    const Value* find(std::string_view name) const;
    bool empty() const { return own.empty() && (outer == nullptr || outer->empty()); }
    std::vector<std::string_view> names() const;
};

/// Letters, digits, '_' and '.', with no digit or '.' first.
bool is_word(std::string_view text);
/// Whether an expression could refer to something of this name.
bool is_variable_name(std::string_view text);
bool has_operator(std::string_view text);

// Both throw a Fault.
Value evaluate(std::string_view text, const Variables& variables);
/// Replaces each `$(expression)` by its value, and `$$(` by `$(`.
std::string interpolate(std::string_view text, const Variables& variables);

} // namespace fgsim::expand
