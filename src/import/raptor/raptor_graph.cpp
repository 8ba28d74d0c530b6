#include "import/raptor/raptor_graph.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "model/file_keys.hpp"
#include "support/decimal.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {

template <>
struct Keywords<raptor::RaptorSlotType> {
    static constexpr auto names = keys::table("texture", "attachment", "buffer", "reference", "shading_rate");
};
template <>
struct Keywords<raptor::RaptorPassType> {
    static constexpr auto names = keys::table("graphics", "compute", "ray_tracing");
};

} // namespace fgsim

namespace fgsim::raptor {
namespace {

constexpr std::size_t max_slots = 256;
constexpr auto pass_keys = keys::table("name", "type", "enabled", "inputs", "outputs");
// Clear values are accepted and ignored, because they affect neither data flow nor memory.
constexpr auto slot_keys = keys::table("name", "type", "external", "format", "resolution", "resolution_scale", "op",
                                       "load_operation", "clear_color", "clear_depth", "clear_stencil");

std::optional<LoadOp> read_load(const Entry& entry, ReadDiagnostics& diagnostics) {
    constexpr auto words = keys::table("clear", "load", "VK_ATTACHMENT_LOAD_OP_CLEAR", "VK_ATTACHMENT_LOAD_OP_LOAD");
    const auto index = read_choice(entry, diagnostics, words);
    return index ? std::optional(*index % 2 == 0 ? LoadOp::Clear : LoadOp::Load) : std::nullopt;
}

/// Reads a pair of numbers and multiplies it by `unit`, rounding down as the engine does.
std::optional<Extent> read_size(const Entry& entry, ReadDiagnostics& diagnostics, Extent unit) {
    const auto axis_length = [&entry](std::size_t axis, std::uint32_t factor) -> std::uint32_t {
        const auto number =
            entry.value.items().size() == 2 ? Decimal::parse(entry.value.items()[axis].text()) : std::nullopt;
        const auto product = number ? number->times(factor) : std::nullopt;
        if (!product || product->rounded_up > limits::extent) {
            return 0;
        }
        return static_cast<std::uint32_t>(product->rounded_up) - (product->exact ? 0 : 1);
    };
    const Extent size{axis_length(0, unit.width), axis_length(1, unit.height)};
    if (size.width == 0 || size.height == 0) {
        return reject(entry, diagnostics, fmt::format("two numbers that give from 1 to {} pixels", limits::extent),
                      "write a 'resolution' as in [1280, 800], and a 'resolution_scale' as in [0.5, 0.5]");
    }
    return size;
}

class RaptorGraphReader {
public:
    RaptorGraphReader(RaptorGraph& graph, ReadDiagnostics& diagnostics) : graph_(graph), diagnostics_(diagnostics) {}

    void read_pass(const Node& node) {
        RaptorPass& pass = graph_.passes.emplace_back(RaptorPass{.node = node});
        const Entry* name = node.find("name");
        const ReadDiagnostics::MessagePrefix prefix(diagnostics_, "pass", name != nullptr ? name->value.text() : "");
        const Fields fields(node, pass_keys, "a pass", diagnostics_, &pass.unknown_keys);
        if (fields.read_required("name", "\"lighting_pass\"", pass.name, read_name)) {
            if (const auto [first, is_new] = passes_.try_emplace(pass.name, node); !is_new) {
                diagnostics_.add_duplicate(node, first->second.location(), "an earlier pass has the same name",
                                           "give each pass a name of its own");
            }
        }
        fields.read("type", pass.type, read_keyword<RaptorPassType>);
        fields.read("enabled", pass.enabled, read_flag);
        for (const std::string_view key : {"inputs", "outputs"}) {
            if (const Entry* list = fields[key]) {
                read_slots(*list, pass);
            }
        }
    }

private:
    void read_slots(const Entry& list, RaptorPass& pass) {
        if (list.value.as_list().size() > max_slots) {
            diagnostics_.add(Code::Limit, list.key, fmt::format("it has more than {} {}", max_slots, list.key.text()),
                             "split the pass");
            return;
        }
        const bool is_output = list.key.text() == "outputs";
        for (const Node& node : list.value.as_list()) {
            const RaptorSlot slot = read_slot(
                {node, slot_keys, is_output ? "an output" : "an input", diagnostics_, &pass.unknown_keys}, is_output);
            const auto group = std::ranges::find(pass.slot_groups, slot.resource, &SlotGroup::resource);
            (group != pass.slot_groups.end() ? *group : pass.slot_groups.emplace_back(SlotGroup{slot.resource}))
                .slots.push_back(slot);
        }
    }

    RaptorSlot read_slot(const Fields& fields, bool is_output) {
        RaptorSlot slot{.is_output = is_output};
        if (std::string_view name; fields.read_required("name", "\"depth\"", name, read_name)) {
            ResourceId& id = resources_[name];
            slot.resource = id = id.valid() ? id : graph_.resources.add(std::string(name));
        }
        fields.read_required("type", "\"texture\"", slot.type, read_keyword<RaptorSlotType>);
        fields.read("external", slot.external, read_flag);
        fields.read("format", slot.format, read_format);
        fields.read(fields["op"] != nullptr ? "op" : "load_operation", slot.load, read_load);
        slot.follows_window = fields["resolution"] == nullptr;
        fields.read(slot.follows_window ? "resolution_scale" : "resolution", slot.size,
                    [&slot](const Entry& entry, ReadDiagnostics& diagnostics) {
                        return read_size(entry, diagnostics, slot.follows_window ? window : Extent());
                    });
        if (is_output && slot.type == RaptorSlotType::Attachment) {
            fields.require("format", "\"VK_FORMAT_B8G8R8A8_UNORM\"");
        }
        return slot;
    }

    RaptorGraph& graph_;
    ReadDiagnostics& diagnostics_;
    std::map<std::string, Node> passes_;
    std::map<std::string_view, ResourceId> resources_;
};

} // namespace

const RaptorSlot* SlotGroup::input() const {
    return slots.front().is_output ? nullptr : &slots.front();
}

const RaptorSlot* SlotGroup::output() const {
    return slots.back().is_output ? &slots.back() : nullptr;
}

Access SlotGroup::access() const {
    if (const RaptorSlot* slot = output()) {
        const bool keeps = input() != nullptr || slot->type == RaptorSlotType::Reference || slot->load == LoadOp::Load;
        return keeps ? Access::Modify : Access::Write;
    }
    // The engine binds an 'attachment' input as a render target, and loads its contents.
    return std::ranges::count(slots, RaptorSlotType::Attachment, &RaptorSlot::type) != 0 ? Access::Modify
                                                                                         : Access::Read;
}

RaptorGraph read_graph(const Node& root, ReadDiagnostics& diagnostics) {
    RaptorGraph graph;
    const Entry* passes = root.find("passes");
    if (passes == nullptr || passes->value.items().empty() || root.find("fgsim") != nullptr ||
        root.find("resources") != nullptr) {
        diagnostics.add(
            Code::BadValue, root, "this is not a Raptor graph with passes",
            "a Raptor graph is a JSON object with a 'name' and a list of 'passes' that have 'inputs' and 'outputs'");
        return graph;
    }
    if (passes->value.size > max_passes) {
        diagnostics.add(Code::Limit, passes->key, fmt::format("a Raptor graph has at most {} passes", max_passes),
                        "split the graph");
        return graph;
    }
    if (const Entry* name = root.find("name")) {
        graph.name = read_text(*name, diagnostics).value_or("");
    }
    RaptorGraphReader reader(graph, diagnostics);
    for (const Node& node : passes->value.items()) {
        reader.read_pass(node);
    }
    return graph;
}

} // namespace fgsim::raptor
