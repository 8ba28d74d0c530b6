#include <fmt/format.h>

#include "language/pass_expander.hpp"
#include "language/substitute.hpp"
#include "model/file_keys.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {

/// Connects the effects of a chain. Each effect reads what the previous enabled effect wrote, and the last enabled
/// effect writes the chain's output.
void PassExpander::add_chain(const Item& chain) {
    const Node origin = chain.context.annotate(chain.node);
    const Fields fields(origin, keys::chain, "a chain", diagnostics_);
    const auto read_endpoint = [&](std::string_view key, std::string_view example,
                                   ValueKind kind) -> std::optional<Node> {
        const Entry* given = fields.require(key, example);
        if (given == nullptr) {
            return std::nullopt;
        }
        const Entry entry = substitute(*given, kind, chain.context, workspace_);
        return read_name(entry, diagnostics_) ? std::optional(entry.value) : std::nullopt;
    };
    const auto input = read_endpoint("input", "SceneColor", ValueKind::Resource);
    const auto output = read_endpoint("output", "BackBuffer", ValueKind::WrittenResource);
    if (fields.require("name", "PostProcess") == nullptr || !input || !output) {
        return;
    }
    const std::vector<Item> effects = unroll(fields["chain"]->value.as_list(), chain.context);
    auto remaining = std::ranges::count_if(effects, [](const Item& each) { return each.context.enabled; });
    const bool none_enabled = remaining == 0;
    std::string_view current = input->text();
    for (const Item& effect : effects) {
        const bool is_last = effect.context.enabled && --remaining == 0;
        const std::string_view written =
            add_effect(effect, current, is_last ? std::optional(output->text()) : std::nullopt);
        current = effect.context.enabled ? written : current;
    }
    if (none_enabled) {
        add_passthrough(chain, *input, *output);
    }
}

/// Returns the name of the resource that the effect writes: `output` if given, or else its own intermediate target.
std::string_view PassExpander::add_effect(Item effect, std::string_view input, std::optional<std::string_view> output) {
    const Node origin = effect.context.annotate(effect.node);
    if (!effect.name.is_scalar()) {
        diagnostics_.add(Code::BadValue, origin, "an effect needs 'name'", "add it, as in 'name: Tonemap'");
        return input;
    }
    // The target is declared even if it is not written, so that its name is valid whichever effects are enabled.
    const Node target = workspace_.scalar(effect.name, fmt::format("{}/output", effect.name.text()));
    ResourceBindings& bindings = workspace_.new_bindings(effect.context.bindings);
    bindings.names = {{"input", input}, {"output", output.value_or(target.text())}};
    effect.context.bindings = &bindings;

    const Node like_input =
        workspace_.map(origin, std::array{workspace_.entry("of", workspace_.scalar(origin, "input"))});
    const Node defaults = workspace_.map(
        origin, std::array{workspace_.entry("format", like_input), workspace_.entry("size", like_input)});
    const std::vector<Entry> changes = entries_of(effect.node.find("target"), diagnostics_, "{format: rgba8_unorm}");
    const Node given = workspace_.map(origin, changes);
    const bool is_buffer = given.find("bytes") != nullptr && given.find("format") == nullptr;
    resources_.add(target, is_buffer ? given : workspace_.merged(defaults, changes), effect.context);
    if (output) {
        resources_.mark_optional(target.text());
    }
    effect.node = workspace_.without(effect.node, {"target"});
    add(effect);
    return bindings.names.at("output");
}

/// Adds the pass that draws a chain's input into its output when no effect is enabled.
void PassExpander::add_passthrough(const Item& chain, const Node& input, const Node& output) {
    const Node name = workspace_.scalar(chain.name, fmt::format("{}/Passthrough", chain.name.text()));
    const std::array entries{workspace_.entry("name", name), workspace_.entry("reads", input),
                             workspace_.entry("writes", output)};
    // The names are already expanded, so clear the context to keep them from being substituted again.
    Context context = chain.context;
    context.variables = &workspace_.new_variables(nullptr);
    context.bindings = nullptr;
    add_pass({workspace_.map(chain.name, entries), context, name});
}

} // namespace fgsim::expand
