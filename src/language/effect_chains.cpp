#include <fmt/format.h>

#include "language/pass_expander.hpp"
#include "language/substitute.hpp"
#include "model/file_keys.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {

void Passes::add_chain(const Item& chain) {
    const Node place = chain.context.placed(chain.node);
    const Fields fields(place, keys::chain, "a chain", diagnostics_);
    const auto end = [&](std::string_view key, std::string_view example, Slot slot) -> std::optional<Node> {
        const Entry* given = fields.require(key, example);
        if (given == nullptr) {
            return std::nullopt;
        }
        const Entry entry = substitute(*given, slot, chain.context, work_);
        return read_name(entry, diagnostics_) ? std::optional(entry.value) : std::nullopt;
    };
    const auto input = end("input", "SceneColor", Slot::Resource);
    const auto output = end("output", "BackBuffer", Slot::WrittenResource);
    if (fields.require("name", "PostProcess") == nullptr || !input || !output) {
        return;
    }
    const std::vector<Item> effects = unroll(fields["chain"]->value.as_list(), chain.context);
    auto to_come = std::ranges::count_if(effects, [](const Item& each) { return each.context.enabled; });
    const bool none_enabled = to_come == 0;
    std::string_view current = input->text();
    for (const Item& effect : effects) {
        const bool is_last = effect.context.enabled && --to_come == 0;
        const std::string_view written =
            add_effect(effect, current, is_last ? std::optional(output->text()) : std::nullopt);
        current = effect.context.enabled ? written : current;
    }
    if (none_enabled) {
        add_passthrough(chain, *input, *output);
    }
}

/// Returns the resource that it writes: `output`, or else a target of its own.
std::string_view Passes::add_effect(Item effect, std::string_view input, std::optional<std::string_view> output) {
    const Node place = effect.context.placed(effect.node);
    if (!effect.name.is_scalar()) {
        diagnostics_.add(Code::BadValue, place, "an effect needs 'name'", "add it, as in 'name: Tonemap'");
        return input;
    }
    // Declared even where it is not written, so that its name means something whichever effects are on.
    const Node target = work_.scalar(effect.name, fmt::format("{}/output", effect.name.text()));
    Bindings& bindings = work_.new_bindings(effect.context.bindings);
    bindings.names = {{"input", input}, {"output", output.value_or(target.text())}};
    effect.context.bindings = &bindings;

    const Node like_input = work_.map(place, std::array{work_.entry("of", work_.scalar(place, "input"))});
    const Node defaults =
        work_.map(place, std::array{work_.entry("format", like_input), work_.entry("size", like_input)});
    const std::vector<Entry> changes = entries_of(effect.node.find("target"), diagnostics_, "{format: rgba8_unorm}");
    const Node given = work_.map(place, changes);
    const bool is_buffer = given.find("bytes") != nullptr && given.find("format") == nullptr;
    resources_.add(target, is_buffer ? given : work_.merged(defaults, changes), effect.context);
    if (output) {
        resources_.excuse(target.text());
    }
    effect.node = work_.without(effect.node, {"target"});
    add(effect);
    return bindings.names.at("output");
}

void Passes::add_passthrough(const Item& chain, const Node& input, const Node& output) {
    const Node name = work_.scalar(chain.name, fmt::format("{}/Passthrough", chain.name.text()));
    const std::array entries{work_.entry("name", name), work_.entry("reads", input), work_.entry("writes", output)};
    // Its names are final already.
    Context context = chain.context;
    context.variables = &work_.new_variables(nullptr);
    context.bindings = nullptr;
    add_pass({work_.map(chain.name, entries), context, name});
}

} // namespace fgsim::expand
