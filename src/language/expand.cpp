#include "language/expand.hpp"

#include <array>

#include "language/param_reader.hpp"
#include "language/pass_expander.hpp"
#include "language/substitute.hpp"

namespace fgsim::expand {
namespace {

bool has_any(const Node& node, std::initializer_list<std::string_view> keys) {
    return std::ranges::any_of(keys, [&node](std::string_view key) { return node.find(key) != nullptr; });
}

bool section_needs_expansion(const Entry& section) {
    if (section.key.text() == "resources") {
        return std::ranges::any_of(section.value.entries(), [](const Entry& each) {
            return has_any(each.value, {"repeat"}) || has_arithmetic(each.value, Slot::Text);
        });
    }
    if (section.key.text() == "passes") {
        return std::ranges::any_of(section.value.as_list(), [](const Node& each) {
            return has_any(each, {"repeat", "use", "chain", "passes", "insert_before", "insert_after", "target"}) ||
                   has_arithmetic(each, Slot::Text);
        });
    }
    return has_arithmetic(section.value, slot_of(section.key.text(), Slot::Text));
}

Node plain_root(Composition& whole, const Variables& params, Workspace& work) {
    const Context context{&params};
    Resources resources(whole.resource_overrides, work);
    resources.add_all(whole.resources, context, nullptr);
    Groups groups(whole.groups, params, resources, work);
    const Node passes = Passes(whole.pass_overrides, groups, resources, work).expand(whole.passes, context, whole.rest);
    return work.merged(substitute(whole.rest, Slot::Text, context, work),
                       std::array{work.entry("resources", resources.finish(whole.rest)), work.entry("passes", passes)});
}

} // namespace

bool needs_expansion(const Node& root) {
    return has_any(root, {"extends", "include", "params", "groups", "override"}) ||
           std::ranges::any_of(root.entries(), section_needs_expansion);
}

Expansion expand_frame(const Node& root, const LoadOptions& options, Goal goal, Workspace& work) {
    Expansion expansion;
    try {
        Composition whole = compose(root, work);
        expansion.included_files = whole.included_files;
        if (work.diagnostics().has_errors()) {
            return expansion;
        }
        Variables& params = work.new_variables(nullptr);
        expansion.params = declare_frame_params(whole, options, params, work);
        if (goal == Goal::Whole && !work.diagnostics().has_errors()) {
            const Node plain = plain_root(whole, params, work);
            expansion.root = work.diagnostics().has_errors() ? std::nullopt : std::optional(plain);
        }
    } catch (const Stopped&) {
        return expansion;
    }
    return expansion;
}

} // namespace fgsim::expand
