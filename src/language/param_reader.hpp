#pragma once

#include <fgsim/options.hpp>

#include "language/compose.hpp"
#include "model/param.hpp"

namespace fgsim::expand {

/// Why a parameter cannot take a value.
struct Objection {
    std::string message;
    std::string help;
};

std::optional<Objection> objection(const Param& param, std::string_view value);
/// For a name that none of `params` has.
Objection unknown_param(std::string_view name, std::span<const Param> params);

/// Reports a name that no expression could refer to.
bool check_variable_name(const Node& name, ReadDiagnostics& diagnostics);

/// Reads one entry of `params`, and gives it its default in `variables`, which must be those of `context`.
std::optional<Param> declare_param(const Entry& entry, const Context& context, Variables& variables, Workspace& work);
/// Gives it another value, or reports at `place` why not.
void set_param(Param& param, std::string_view value, const Node& place, Variables& variables,
               ReadDiagnostics& diagnostics);

/// Declares the frame's parameters in `variables`, with the values that `options` sets.
std::vector<Param> declare_frame_params(Composition& whole, const LoadOptions& options, Variables& variables,
                                        Workspace& work);

} // namespace fgsim::expand
