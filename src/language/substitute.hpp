#pragma once

#include "language/workspace.hpp"

namespace fgsim::expand {

/// What a value is for, which decides how it is read.
enum class Slot : std::uint8_t {
    Text,
    /// A count, a time, a size in bytes or a flag.
    Amount,
    Scale,
    /// An amount or a keyword.
    Mixed,
    Resource,
    WrittenResource,
};

Slot slot_of(std::string_view key, Slot outer);
/// Whether an amount anywhere in the node is written with an operator.
bool has_arithmetic(const Node& node, Slot slot);

/// The node with its expressions worked out and its resources' names bound. Faults are reported.
Node substitute(const Node& node, Slot slot, const Context& context, Workspace& work);
Entry substitute(const Entry& entry, Slot slot, const Context& context, Workspace& work);
/// The exact value of an expression. Nothing if it is faulty, which is reported.
std::optional<Value> value_of(const Entry& entry, const Context& context, Workspace& work);

} // namespace fgsim::expand
