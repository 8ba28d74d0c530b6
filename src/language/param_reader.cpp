#include "language/param_reader.hpp"

#include <fmt/format.h>

#include "language/substitute.hpp"
#include "model/describe.hpp"
#include "model/file_keys.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

TypedValue parse_as(Type type, std::string_view text) {
    return type == Type::Text ? TypedValue{type, {}, std::string(text)} : parse_literal(text);
}

/// Returns the type that all the values share, or text if their types differ, as in [off, fxaa, taa].
Type common_type(std::string_view first, std::span<const Node> others) {
    const Type type = parse_literal(first).type;
    const auto has_same_type = [type](const Node& each) { return parse_literal(each.text()).type == type; };
    return std::ranges::all_of(others, has_same_type) ? type : Type::Text;
}

void read_listed_values(Param& param, const Entry& values, ReadDiagnostics& diagnostics) {
    std::set<std::string> seen;
    for (const Node& item : values.value.as_list()) {
        if (const auto text = read_text({values.key, item}, diagnostics)) {
            if (std::string value = format_value(parse_as(param.type, *text), 18); seen.insert(value).second) {
                param.values.push_back(std::move(value));
            }
        }
    }
}

} // namespace

std::optional<ParamError> check_param_value(const Param& param, std::string_view value) {
    if (parse_as(param.type, value).type != param.type) {
        return ParamError{fmt::format("parameter {} must be {}, not {}", quote_briefly(param.name),
                                      describe(param.type), quote_briefly(value)),
                          "give it a value like its default, " + param.value};
    }
    if (param.type != Type::Text || param.values.empty() || std::ranges::count(param.values, value) != 0) {
        return std::nullopt;
    }
    return ParamError{fmt::format("parameter {} cannot be {}", quote_briefly(param.name), quote_briefly(value)),
                      fmt::format("use one of: {}", fmt::join(param.values, ", "))};
}

ParamError unknown_param_error(std::string_view name, std::span<const Param> params) {
    std::vector<std::string_view> names;
    for (const Param& param : params) {
        if (std::ranges::count(names, param.name) == 0) {
            names.push_back(param.name);
        }
    }
    const auto suggestion = closest_match(name, names);
    const std::string listed =
        names.empty() ? "declare it under 'params'" : fmt::format("the parameters are: {}", fmt::join(names, ", "));
    return {fmt::format("there is no parameter named {} to set", quote_briefly(name)),
            suggestion ? did_you_mean(*suggestion) : listed};
}

bool check_variable_name(const Node& name, ReadDiagnostics& diagnostics) {
    if (!is_variable_name(name.text())) {
        diagnostics.add(
            Code::BadValue, name, quote_briefly(name.text()) + " cannot name a parameter or an index",
            "use letters, digits and '_', start with a letter, and avoid words such as 'not', 'max' and 'on'");
        return false;
    }
    return true;
}

std::optional<Param> declare_param(const Entry& entry, const Context& context, Variables& variables,
                                   Workspace& workspace) {
    ReadDiagnostics& diagnostics = workspace.diagnostics();
    const Node name = context.annotate(entry.key);
    const Node node = substitute(long_form(entry.value, workspace), ValueKind::Text, context, workspace);
    const Fields fields(node, keys::param, "a parameter", diagnostics);
    const Entry* given = fields.require("default", "true");
    if (given != nullptr && !given->value.is_scalar()) {
        return reject({name, given->value}, diagnostics, "one value",
                      "list choices as in {default: 1, values: [1, 2]}");
    }
    if (!check_variable_name(name, diagnostics) || given == nullptr) {
        return std::nullopt;
    }
    const Entry* values = fields["values"];
    const Type type =
        common_type(given->value.text(), values != nullptr ? values->value.as_list() : std::span<const Node>());
    Param param{.name = std::string(name.text()), .type = type, .location = name.location()};
    if (values != nullptr) {
        read_listed_values(param, *values, diagnostics);
    }
    set_param(param, given->value.text(), given->value, variables, diagnostics);
    return param;
}

void set_param(Param& param, std::string_view value, const Node& origin, Variables& variables,
               ReadDiagnostics& diagnostics) {
    if (auto error = check_param_value(param, value)) {
        diagnostics.add(Code::BadValue, origin, std::move(error->message), std::move(error->help));
    } else {
        param.value = format_value(variables.own[param.name] = parse_as(param.type, value), 18);
    }
}

std::vector<Param> declare_frame_params(Composition& composition, const LoadOptions& options, Variables& variables,
                                        Workspace& workspace) {
    ReadDiagnostics& diagnostics = workspace.diagnostics();
    std::vector<Param> params;
    std::map<std::string_view, Node> declared;
    for (const Entry& entry : composition.params) {
        if (const auto [first, is_new] = declared.emplace(entry.key.text(), entry.key); !is_new) {
            diagnostics.add_duplicate(entry.key, first->second.location(),
                                      fmt::format("parameter {} is declared twice", quote_briefly(entry.key.text())),
                                      "to change it, give it under 'override: {params: ...}'");
            continue;
        }
        const Node node =
            composition.param_overrides.apply(entry.key.text(), long_form(entry.value, workspace), workspace);
        if (auto param = declare_param({entry.key, node}, {&variables}, variables, workspace)) {
            if (const auto set = options.params.find(param->name); set != options.params.end()) {
                set_param(*param, set->second, entry.key, variables, diagnostics);
            }
            params.push_back(std::move(*param));
        }
    }
    composition.param_overrides.report_unused("parameter", sorted_keys(declared), diagnostics);
    for (const auto& [name, value] : options.params) {
        if (!declared.contains(name)) {
            ParamError error = unknown_param_error(name, params);
            diagnostics.add(Code::UnknownName, composition.other_keys, std::move(error.message), std::move(error.help));
        }
    }
    return params;
}

} // namespace fgsim::expand
