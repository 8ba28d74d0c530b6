#pragma once

#include <fgsim/options.hpp>

#include "language/compose.hpp"
#include "model/param.hpp"

namespace fgsim::expand {

/// The reason why a parameter cannot be set.
struct ParamError {
    std::string message;
    std::string help;
};

/// Returns an error if `value` has the wrong type, or is text that is not among the parameter's listed values.
std::optional<ParamError> check_param_value(const Param& param, std::string_view value);
/// Returns the error for a name that none of `params` has.
ParamError unknown_param_error(std::string_view name, std::span<const Param> params);

/// Reports an error and returns false if no expression could refer to this name.
bool check_variable_name(const Node& name, ReadDiagnostics& diagnostics);

/// Reads one entry of `params`, and stores its default in `variables`, which must be the variables of `context`.
std::optional<Param> declare_param(const Entry& entry, const Context& context, Variables& variables,
                                   Workspace& workspace);
/// Sets the parameter to `value`, or reports at `origin` why it cannot have that value.
void set_param(Param& param, std::string_view value, const Node& origin, Variables& variables,
               ReadDiagnostics& diagnostics);

/// Declares the frame's parameters in `variables`, with the values that `options` sets.
std::vector<Param> declare_frame_params(Composition& composition, const LoadOptions& options, Variables& variables,
                                        Workspace& workspace);

} // namespace fgsim::expand
