// Expands a frame that uses parameters, expressions, repetition, groups, includes or effect chains (docs/language.md)
// into a plain frame. It is a macro expansion from one YAML tree to another, so the frame reader never sees those
// features.
//
//  1. compose.cpp loads the included files, and concatenates their sections.
//  2. param_reader.cpp gives each parameter its value, from its default, an override or `--set`.
//  3. resource_expander.cpp expands the frame's own resources.
//  4. pass_expander.cpp expands the passes, recursing into blocks, groups (group_expander.cpp) and chains
//     (effect_chains.cpp). Groups and chains add further resources.
//
// Steps 3 and 4 unroll each `repeat` (repeat.cpp), and then copy each node with its expressions evaluated and its
// resource names bound (substitute.cpp). A Context holds the variables and bindings that are in scope. For example,
//
//     params: {eyes: 2}
//     resources:
//       Eye$(i): {repeat: {i: eyes}, format: rgba8_unorm, size: [1920 / eyes, 1080]}
//     passes:
//       - {name: Draw$(i), repeat: {i: eyes}, writes: [Eye$(i)]}
//
// expands to
//
//     resources:
//       Eye0: {format: rgba8_unorm, size: [960, 1080]}
//       Eye1: {format: rgba8_unorm, size: [960, 1080]}
//     passes:
//       - {name: Draw0, writes: [Eye0], scope: i=0}
//       - {name: Draw1, writes: [Eye1], scope: i=1}
//
// Each new node keeps the line and column of the text that it came from. A later diagnostic about Draw1 therefore
// points at the line that the user wrote, with the note "in repetition i = 1".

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
            return has_any(each.value, {"repeat"}) || has_arithmetic(each.value, ValueKind::Text);
        });
    }
    if (section.key.text() == "passes") {
        return std::ranges::any_of(section.value.as_list(), [](const Node& each) {
            return has_any(each, {"repeat", "use", "chain", "passes", "insert_before", "insert_after", "target"}) ||
                   has_arithmetic(each, ValueKind::Text);
        });
    }
    return has_arithmetic(section.value, value_kind_of(section.key.text(), ValueKind::Text));
}

Node build_plain_frame(Composition& composition, const Variables& params, Workspace& workspace) {
    const Context context{&params};
    ResourceExpander resources(composition.resource_overrides, workspace);
    resources.add_all(composition.resources, context, nullptr);
    GroupExpander groups(composition.groups, params, resources, workspace);
    const Node passes = PassExpander(composition.pass_overrides, groups, resources, workspace)
                            .expand(composition.passes, context, composition.other_keys);
    return workspace.merged(substitute(composition.other_keys, ValueKind::Text, context, workspace),
                            std::array{workspace.entry("resources", resources.finish(composition.other_keys)),
                                       workspace.entry("passes", passes)});
}

} // namespace

bool needs_expansion(const Node& root) {
    return has_any(root, {"extends", "include", "params", "groups", "override"}) ||
           std::ranges::any_of(root.entries(), section_needs_expansion);
}

Expansion expand_frame(const Node& root, const LoadOptions& options, ExpansionMode mode, Workspace& workspace) {
    Expansion expansion;
    try {
        Composition composition = compose(root, workspace);
        expansion.included_files = composition.included_files;
        if (workspace.diagnostics().has_errors()) {
            return expansion;
        }
        Variables& params = workspace.new_variables(nullptr);
        expansion.params = declare_frame_params(composition, options, params, workspace);
        if (mode == ExpansionMode::Full && !workspace.diagnostics().has_errors()) {
            const Node plain = build_plain_frame(composition, params, workspace);
            expansion.root = workspace.diagnostics().has_errors() ? std::nullopt : std::optional(plain);
        }
    } catch (const ExpansionStopped&) {
        return expansion;
    }
    return expansion;
}

} // namespace fgsim::expand
