#include "language/group_expander.hpp"

#include <fmt/format.h>

#include "language/param_reader.hpp"
#include "language/substitute.hpp"
#include "model/file_keys.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// Matches the arguments under the `with` key of one use to the parameters, inputs and outputs of its group.
class GroupArguments {
public:
    GroupArguments(const Entry& use, const Entry* with, const Context& caller, Workspace& workspace)
        : use_(use), caller_(caller), workspace_(workspace), diagnostics_(workspace.diagnostics()) {
        for (const Entry& entry : entries_of(with, diagnostics_, "{Source: SceneColor}")) {
            given_.emplace(entry.key.text(), entry);
        }
        workspace.charge(given_.size(), use.value);
    }

    void bind_params(const Entry* section, const Context& inner, Variables& variables) {
        for (const Entry& entry : entries_of(section, diagnostics_, "{levels: 4}")) {
            const Entry* given = declare(inner.annotate(entry.key));
            if (auto param = declare_param(entry, inner, variables, workspace_); param && given != nullptr) {
                set(*param, *given, variables);
            }
        }
    }

    /// Binds the group's inputs or its outputs. A port that has no argument must be declared in `own_resources`.
    void bind_ports(const Entry* section, bool read_only, const Entry* own_resources, ResourceBindings& bindings) {
        for (const Node& port : section != nullptr ? section->value.as_list() : std::span<const Node>()) {
            const auto name = read_name({section->key, port}, diagnostics_);
            if (!name) {
                continue;
            }
            if (const auto resource =
                    resource_for(port, read_only ? ValueKind::Resource : ValueKind::WrittenResource)) {
                bindings.names[*name] = *resource;
            } else if (own_resources == nullptr || own_resources->value.find(*name) == nullptr) {
                missing_.push_back(*name);
            }
            if (read_only) {
                bindings.read_only.insert(*name);
            }
        }
    }

    /// Reports unknown and missing arguments, and returns true if there are none.
    bool check() {
        const std::vector<std::string_view> known(declared_.begin(), declared_.end());
        bool valid = true;
        for (const auto& [name, entry] : given_) {
            if (!declared_.contains(name)) {
                report_unknown(diagnostics_, caller_.annotate(entry.key), "input, output or parameter", known,
                               fmt::format("the group takes: {}", fmt::join(known, ", ")));
                valid = false;
            }
        }
        if (valid && !missing_.empty()) {
            diagnostics_.add(Code::BadValue, use_.value,
                             fmt::format("group {} needs a resource for '{}'", quote_briefly(use_.value.text()),
                                         fmt::join(missing_, "', '")),
                             fmt::format("name one, as in 'with: {{{}: SceneColor}}'", missing_.front()));
        }
        return valid && missing_.empty();
    }

private:
    /// Records that the group declares `name`, and returns the argument for it, or null.
    const Entry* declare(const Node& name) {
        workspace_.charge(4, name);
        if (!declared_.insert(name.text()).second) {
            diagnostics_.add(Code::DuplicateName, name,
                             fmt::format("the group declares {} twice", quote_briefly(name.text())),
                             "list what is both read and changed under 'outputs' alone");
        }
        const auto found = given_.find(name.text());
        return found != given_.end() ? &found->second : nullptr;
    }

    std::optional<std::string_view> resource_for(const Node& port, ValueKind kind) {
        if (const Entry* given = declare(port)) {
            return read_name(substitute(*given, kind, caller_, workspace_), diagnostics_).value_or("");
        }
        // A group that is used as an effect receives the effect's `input` and `output` implicitly.
        const bool is_implicit = (port.text() == "input" || port.text() == "output") && caller_.bindings != nullptr &&
                                 caller_.bindings->names.contains(port.text());
        return is_implicit ? std::optional(caller_.bindings->names.at(port.text())) : std::nullopt;
    }

    void set(Param& param, const Entry& given, Variables& variables) {
        if (param.type == Type::Text) {
            const Entry entry = substitute(given, ValueKind::Text, caller_, workspace_);
            if (const auto text = read_text(entry, diagnostics_)) {
                set_param(param, *text, entry.value, variables, diagnostics_);
            }
        } else if (const auto value = value_of(given, caller_, workspace_); value && value->type == param.type) {
            variables.own[param.name] = *value;
        } else if (value) {
            set_param(param, format_value(*value), caller_.annotate(given.value), variables, diagnostics_);
        }
    }

    const Entry& use_;
    const Context& caller_;
    Workspace& workspace_;
    ReadDiagnostics& diagnostics_;
    std::map<std::string_view, Entry> given_;
    std::set<std::string_view> declared_;
    std::vector<std::string_view> missing_;
};

} // namespace

GroupExpander::GroupExpander(std::span<const Entry> section, const Variables& params, ResourceExpander& resources,
                             Workspace& workspace)
    : params_(params), resources_(resources), workspace_(workspace) {
    for (const Entry& entry : section) {
        Fields(entry.value, keys::group, "a group", workspace.diagnostics()).require("passes", "[...]");
        if (const auto [first, is_new] = groups_.emplace(entry.key.text(), entry); !is_new) {
            workspace.diagnostics().add_duplicate(
                entry.key, first->second.key.location(),
                fmt::format("group {} is declared twice", quote_briefly(entry.key.text())), "rename one of the two");
        }
    }
}

const Entry* GroupExpander::find(const Entry& use, std::span<const std::string_view> enclosing) {
    const auto name = read_name(use, workspace_.diagnostics());
    if (!name) {
        return nullptr;
    }
    const auto found = groups_.find(*name);
    if (found == groups_.end()) {
        workspace_.charge(groups_.size(), use.value);
        report_unknown(workspace_.diagnostics(), use.value, "group", sorted_keys(groups_), "declare it under 'groups'");
        return nullptr;
    }
    if (const auto first = std::ranges::find(enclosing, *name); first != enclosing.end()) {
        workspace_.diagnostics().add(
            Code::Cycle, use.value,
            fmt::format("groups use each other: '{}' -> '{}'", fmt::join(first, enclosing.end(), "' -> '"), *name),
            "use 'repeat' to do something several times");
        return nullptr;
    }
    return &found->second;
}

std::optional<GroupExpander::Body> GroupExpander::instantiate(const Entry& use, const Entry* with,
                                                              std::string_view name, const Context& caller,
                                                              std::span<const std::string_view> enclosing) {
    const Entry* group = find(use, enclosing);
    const Entry* passes = group != nullptr ? group->value.find("passes") : nullptr;
    if (passes == nullptr) {
        return std::nullopt;
    }
    const Node& node = group->value;
    Variables& variables = workspace_.new_variables(&params_);
    ResourceBindings& bindings = workspace_.new_bindings(nullptr);
    Context inner = workspace_.enter(
        caller, node, fmt::format("in group {}, used here", quote_briefly(group->key.text())), use.value);
    inner.variables = &variables;
    inner.bindings = &bindings;
    inner.prefix = workspace_.scalar(use.value, fmt::format("{}/", name)).text();

    GroupArguments arguments(use, with, caller, workspace_);
    arguments.bind_params(node.find("params"), inner, variables);
    arguments.bind_ports(node.find("inputs"), true, nullptr, bindings);
    arguments.bind_ports(node.find("outputs"), false, node.find("resources"), bindings);
    if (!arguments.check()) {
        return std::nullopt;
    }
    resources_.add_all(entries_of(node.find("resources"), workspace_.diagnostics(), "{Lights: {bytes: 64KiB}}"), inner,
                       &bindings);
    return Body{group->key.text(), passes->value, inner};
}

void GroupExpander::skip(std::string_view group) {
    if (const auto found = groups_.find(group); found != groups_.end()) {
        resources_.mark_mentioned_optional(found->second.value, {&params_});
    }
}

} // namespace fgsim::expand
