#pragma once

#include "language/workspace.hpp"

namespace fgsim::expand {

/// The kind of value that a key takes. It decides whether a scalar is evaluated as an expression, looked up as a
/// resource name, or only has its `$( )` replaced.
enum class ValueKind : std::uint8_t {
    Text,
    /// A count, a time, a size in bytes or a flag. A fractional result is rounded up.
    Quantity,
    /// A number that keeps its fractional part.
    Scale,
    /// A quantity or a keyword. Everything under a key of this kind has this kind too.
    QuantityOrKeyword,
    Resource,
    WrittenResource,
};

/// Returns the kind of value that `key` takes, in a map that is itself a value of the kind `outer`.
ValueKind value_kind_of(std::string_view key, ValueKind outer);
/// Whether a quantity anywhere in the node is written with an operator.
bool has_arithmetic(const Node& node, ValueKind kind);

/// Returns a copy of the node with its expressions evaluated and its resource names bound. Reports any errors.
Node substitute(const Node& node, ValueKind kind, const Context& context, Workspace& workspace);
Entry substitute(const Entry& entry, ValueKind kind, const Context& context, Workspace& workspace);
/// Evaluates the entry's value without rounding. Reports an error and returns nothing if it is invalid.
std::optional<TypedValue> value_of(const Entry& entry, const Context& context, Workspace& workspace);

} // namespace fgsim::expand
