#include "report/text/uniforms.hpp"

#include "model/shader_constants.hpp"
#include "report/report_helpers.hpp"
#include "support/display.hpp"
#include "support/table.hpp"
#include "support/text.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

/// Writes an offset as HLSL's `packoffset` does, such as "c2.y".
std::string register_name(Bytes offset) {
    constexpr std::string_view components = "xyzw";
    return fmt::format("c{}.{}", offset / 16, components[offset % 16 / 4]);
}

std::string declared_type(const Constant& constant) {
    return (constant.row_major ? "row_major " : "") + type_name(constant) +
           (constant.count ? fmt::format("[{}]", *constant.count) : "");
}

std::string layout_text(const Pass& pass, const UniformLayout& layout) {
    Table table({Align::Right, Align::Left, Align::Right, Align::Right, Align::Left, Align::Left});
    table.add({"offset", "register", "size", "padding", "type", "name"});
    for (std::size_t index = 0; index < layout.places.size(); ++index) {
        const ConstantOffset& packed = layout.places[index];
        table.add({std::to_string(packed.offset), register_name(packed.offset), std::to_string(packed.size),
                   std::to_string(packed.padding), declared_type(pass.constants[index]),
                   abbreviate(pass.constants[index].name, name_columns)});
    }
    std::string text = fmt::format("\nPass {}: {} bytes, of which {} are padding\n{}", display_text(quote(pass.name)),
                                   layout.size, layout.padding, table.text("  "));
    std::vector<std::string> names;
    names.reserve(layout.better_order.size());
    for (const std::size_t index : layout.better_order) {
        names.push_back(display_text(quote(pass.constants[index].name)));
    }
    if (!names.empty()) {
        text += fmt::format("  It would take {} bytes as {}.\n", layout.smallest_size, fmt::join(names, ", "));
    }
    return text;
}

std::string constant_item(const Constant& constant, const ConstantOffset& packed) {
    InlineMap item(Syntax::Json);
    item.text("name", constant.name).text("type", type_name(constant)).flag("row_major", constant.row_major);
    if (constant.count) {
        item.number("count", *constant.count);
    }
    return item.number("offset", packed.offset)
        .number("bytes", packed.size)
        .number("padding_bytes", packed.padding)
        .str();
}

std::string layout_item(const Pass& pass, const UniformLayout& layout) {
    InlineMap item(Syntax::Json);
    item.text("pass", pass.name).number("bytes", layout.size).number("padding_bytes", layout.padding);
    item.number("smallest_bytes", layout.smallest_size);
    std::vector<std::string> names;
    names.reserve(layout.better_order.size());
    for (const std::size_t index : layout.better_order) {
        names.push_back(inline_text(pass.constants[index].name, Syntax::Json));
    }
    if (!names.empty()) {
        item.raw("better_order", inline_list(names));
    }
    std::vector<std::string> constants;
    constants.reserve(layout.places.size());
    for (std::size_t index = 0; index < layout.places.size(); ++index) {
        constants.push_back(constant_item(pass.constants[index], layout.places[index]));
    }
    return item.raw("constants", inline_list(constants)).str();
}

} // namespace

std::string uniform_summary_text(const Outcome& outcome) {
    Bytes size = 0;
    Bytes padding = 0;
    Bytes saving = 0;
    for (const UniformLayout& layout : outcome.analysis->uniforms) {
        size += layout.size;
        padding += layout.padding;
        saving += layout.size - layout.smallest_size;
    }
    return fmt::format("Shader constants: {} in {}, of which {} is padding; reordering would save {}.\n",
                       describe_bytes(size), pluralize(outcome.analysis->uniforms.size(), "pass", "passes"),
                       describe_bytes(padding), saving == 0 ? "nothing" : describe_bytes(saving));
}

std::string uniforms_text(const Outcome& outcome) {
    std::string text = fmt::format("Frame {}: shader constants in bytes, as HLSL packs a constant buffer.\n"
                                   "Padding is what is unused within a constant and up to the next one.\n",
                                   display_text(quote(outcome.frame.name)));
    for (const UniformLayout& layout : outcome.analysis->uniforms) {
        text += layout_text(outcome.frame.passes[layout.pass], layout);
    }
    return text;
}

std::vector<std::string> uniform_items(const Outcome& outcome) {
    std::vector<std::string> items;
    items.reserve(outcome.analysis->uniforms.size());
    for (const UniformLayout& layout : outcome.analysis->uniforms) {
        items.push_back(layout_item(outcome.frame.passes[layout.pass], layout));
    }
    return items;
}

} // namespace fgsim
