#include "language/group_expander.hpp"

#include <fmt/format.h>

#include "language/param_reader.hpp"
#include "language/substitute.hpp"
#include "model/file_keys.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

/// Matches the `with` of one use to what its group declares.
class Arguments {
public:
    Arguments(const Entry& use, const Entry* with, const Context& caller, Workspace& work)
        : use_(use), caller_(caller), work_(work), diagnostics_(work.diagnostics()) {
        for (const Entry& entry : entries_of(with, diagnostics_, "{Source: SceneColor}")) {
            given_.emplace(entry.key.text(), entry);
        }
        work.spend(given_.size(), use.value);
    }

    void bind_params(const Entry* section, const Context& inner, Variables& variables) {
        for (const Entry& entry : entries_of(section, diagnostics_, "{levels: 4}")) {
            const Entry* given = take(inner.placed(entry.key));
            if (auto param = declare_param(entry, inner, variables, work_); param && given != nullptr) {
                set(*param, *given, variables);
            }
        }
    }

    /// A port that is not given must be one of `own_resources`.
    void bind_ports(const Entry* section, bool read_only, const Entry* own_resources, Bindings& bindings) {
        for (const Node& port : section != nullptr ? section->value.as_list() : std::span<const Node>()) {
            const auto name = read_name({section->key, port}, diagnostics_);
            if (!name) {
                continue;
            }
            if (const auto resource = resource_for(port, read_only ? Slot::Resource : Slot::WrittenResource)) {
                bindings.names[*name] = *resource;
            } else if (own_resources == nullptr || own_resources->value.find(*name) == nullptr) {
                missing_.push_back(*name);
            }
            if (read_only) {
                bindings.read_only.insert(*name);
            }
        }
    }

    /// Whether all that was given is declared, and all that is needed was given.
    bool check() {
        const std::vector<std::string_view> known(declared_.begin(), declared_.end());
        bool sound = true;
        for (const auto& [name, entry] : given_) {
            if (!declared_.contains(name)) {
                report_unknown(diagnostics_, caller_.placed(entry.key), "input, output or parameter", known,
                               fmt::format("the group takes: {}", fmt::join(known, ", ")));
                sound = false;
            }
        }
        if (sound && !missing_.empty()) {
            diagnostics_.add(Code::BadValue, use_.value,
                             fmt::format("group {} needs a resource for '{}'", quote_briefly(use_.value.text()),
                                         fmt::join(missing_, "', '")),
                             fmt::format("name one, as in 'with: {{{}: SceneColor}}'", missing_.front()));
        }
        return sound && missing_.empty();
    }

private:
    const Entry* take(const Node& name) {
        work_.spend(4, name);
        if (!declared_.insert(name.text()).second) {
            diagnostics_.add(Code::DuplicateName, name,
                             fmt::format("the group declares {} twice", quote_briefly(name.text())),
                             "list what is both read and changed under 'outputs' alone");
        }
        const auto found = given_.find(name.text());
        return found != given_.end() ? &found->second : nullptr;
    }

    std::optional<std::string_view> resource_for(const Node& port, Slot slot) {
        if (const Entry* given = take(port)) {
            return read_name(substitute(*given, slot, caller_, work_), diagnostics_).value_or("");
        }
        // An effect's own input and output need not be passed on by hand.
        const bool is_handed_on = (port.text() == "input" || port.text() == "output") && caller_.bindings != nullptr &&
                                  caller_.bindings->names.contains(port.text());
        return is_handed_on ? std::optional(caller_.bindings->names.at(port.text())) : std::nullopt;
    }

    void set(Param& param, const Entry& given, Variables& variables) {
        if (param.type == Type::Text) {
            const Entry entry = substitute(given, Slot::Text, caller_, work_);
            if (const auto text = read_text(entry, diagnostics_)) {
                set_param(param, *text, entry.value, variables, diagnostics_);
            }
        } else if (const auto value = value_of(given, caller_, work_); value && value->type == param.type) {
            variables.own[param.name] = *value;
        } else if (value) {
            set_param(param, spell(*value), caller_.placed(given.value), variables, diagnostics_);
        }
    }

    const Entry& use_;
    const Context& caller_;
    Workspace& work_;
    ReadDiagnostics& diagnostics_;
    std::map<std::string_view, Entry> given_;
    std::set<std::string_view> declared_;
    std::vector<std::string_view> missing_;
};

} // namespace

Groups::Groups(std::span<const Entry> section, const Variables& params, Resources& resources, Workspace& work)
    : params_(params), resources_(resources), work_(work) {
    for (const Entry& entry : section) {
        Fields(entry.value, keys::group, "a group", work.diagnostics()).require("passes", "[...]");
        if (const auto [first, is_new] = groups_.emplace(entry.key.text(), entry); !is_new) {
            work.diagnostics().add_duplicate(entry.key, first->second.key.location(),
                                             fmt::format("group {} is declared twice", quote_briefly(entry.key.text())),
                                             "rename one of the two");
        }
    }
}

const Entry* Groups::find(const Entry& use, std::span<const std::string_view> open) {
    const auto name = read_name(use, work_.diagnostics());
    if (!name) {
        return nullptr;
    }
    const auto found = groups_.find(*name);
    if (found == groups_.end()) {
        work_.spend(groups_.size(), use.value);
        report_unknown(work_.diagnostics(), use.value, "group", sorted_keys(groups_), "declare it under 'groups'");
        return nullptr;
    }
    if (const auto first = std::ranges::find(open, *name); first != open.end()) {
        work_.diagnostics().add(
            Code::Cycle, use.value,
            fmt::format("groups use each other: '{}' -> '{}'", fmt::join(first, open.end(), "' -> '"), *name),
            "use 'repeat' to do something several times");
        return nullptr;
    }
    return &found->second;
}

std::optional<Groups::Body> Groups::open(const Entry& use, const Entry* with, std::string_view name,
                                         const Context& caller, std::span<const std::string_view> open) {
    const Entry* group = find(use, open);
    const Entry* passes = group != nullptr ? group->value.find("passes") : nullptr;
    if (passes == nullptr) {
        return std::nullopt;
    }
    const Node& node = group->value;
    Variables& variables = work_.new_variables(&params_);
    Bindings& bindings = work_.new_bindings(nullptr);
    Context inner =
        work_.enter(caller, node, fmt::format("in group {}, used here", quote_briefly(group->key.text())), use.value);
    inner.variables = &variables;
    inner.bindings = &bindings;
    inner.prefix = work_.scalar(use.value, fmt::format("{}/", name)).text();

    Arguments arguments(use, with, caller, work_);
    arguments.bind_params(node.find("params"), inner, variables);
    arguments.bind_ports(node.find("inputs"), true, nullptr, bindings);
    arguments.bind_ports(node.find("outputs"), false, node.find("resources"), bindings);
    if (!arguments.check()) {
        return std::nullopt;
    }
    resources_.add_all(entries_of(node.find("resources"), work_.diagnostics(), "{Lights: {bytes: 64KiB}}"), inner,
                       &bindings);
    return Body{group->key.text(), passes->value, inner};
}

void Groups::skip(std::string_view group) {
    if (const auto found = groups_.find(group); found != groups_.end()) {
        resources_.excuse_mentioned(found->second.value, {&params_});
    }
}

} // namespace fgsim::expand
