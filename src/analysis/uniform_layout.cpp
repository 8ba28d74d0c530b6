#include "analysis/uniform_layout.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include <fmt/format.h>

#include "analysis/analysis_steps.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

namespace fgsim {
namespace {

/// This is also the size of `bool`, and of `half`, which HLSL stores as a float unless 16-bit types are enabled.
constexpr Bytes scalar_bytes = 4;
constexpr Bytes register_bytes = 16;

/// The packing rules see each constant as a number of vectors, each in a register of its own.
struct PackingShape {
    Bytes vectors = 1;
    Bytes vector_bytes = 0;
    bool starts_register = false;

    Bytes size() const { return (vectors - 1) * register_bytes + vector_bytes; }
};

PackingShape packing_shape(const Constant& constant) {
    Bytes length = constant.rows;
    Bytes vectors = constant.columns.value_or(1);
    if (constant.row_major && constant.columns) {
        std::swap(length, vectors);
    }
    return {vectors * constant.count.value_or(1), length * scalar_bytes, vectors > 1 || constant.count.has_value()};
}

Bytes whole_registers(Bytes bytes) {
    return round_up(bytes, register_bytes);
}

Bytes offset_after(Bytes end, const PackingShape& shape) {
    return shape.starts_register || end % register_bytes + shape.vector_bytes > register_bytes ? whole_registers(end)
                                                                                               : end;
}

/// Finds the order with the least padding, by best-fit decreasing bin packing. Each array or matrix starts a register,
/// and other constants can fill the rest of its last one. Those go longest first into the tightest gap, which is
/// optimal for lengths of 1 to 4 in registers of 4. For example, float2, float3, float2, float takes three registers as
/// declared, and two as float2, float2, float3, float.
std::vector<std::size_t> tightest_order(std::span<const PackingShape> shapes) {
    std::vector<std::size_t> order(shapes.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t index) {
        return std::pair(shapes[index].starts_register, shapes[index].vector_bytes);
    });
    // For each number of free scalars, the constants that started a register with that much room left.
    std::array<std::vector<std::size_t>, register_bytes / scalar_bytes> gaps;
    std::vector<std::size_t> openers(shapes.size());
    for (const std::size_t index : order) {
        const std::size_t length = shapes[index].vector_bytes / scalar_bytes;
        std::size_t room = shapes[index].starts_register ? gaps.size() : length;
        while (room < gaps.size() && gaps[room].empty()) {
            ++room;
        }
        openers[index] = index;
        if (room < gaps.size()) {
            openers[index] = gaps[room].back();
            gaps[room].pop_back();
        }
        gaps[room - length].push_back(openers[index]);
    }
    std::ranges::stable_sort(order, {}, [&](std::size_t index) { return openers[index]; });
    return order;
}

Diagnostic padding_warning(const Pass& pass, const UniformLayout& layout) {
    std::vector<std::string> names;
    names.reserve(layout.better_order.size());
    for (const std::size_t index : layout.better_order) {
        names.push_back(quote(pass.constants[index].name));
    }
    return {.message = fmt::format("the constants of pass {} take {} bytes, and would take {} in another order",
                                   quote(pass.name), layout.size, layout.smallest_size),
            .location = pass.constants.front().location,
            .help = fmt::format("declare them, here and in the shader, as {}", fmt::join(names, ", ")),
            .passes = {layout.pass}};
}

Diagnostic size_error(const Pass& pass, const UniformLayout& layout) {
    const auto beyond = std::ranges::find_if(layout.places, [](const ConstantOffset& packed) {
        return packed.offset + packed.size > limits::constant_buffer_bytes;
    });
    const Constant& constant = pass.constants[static_cast<std::size_t>(beyond - layout.places.begin())];
    return {.message = fmt::format("the constants of pass {} take {} bytes, and {} ends beyond the {} that a constant "
                                   "buffer holds",
                                   quote(pass.name), layout.size, quote(constant.name),
                                   describe_bytes(limits::constant_buffer_bytes)),
            .location = constant.location,
            .help = layout.smallest_size <= limits::constant_buffer_bytes
                        ? padding_warning(pass, layout).help
                        : "each element of an array takes 16 bytes or more: move large arrays to a buffer",
            .passes = {layout.pass}};
}

} // namespace

UniformLayout pack_constants(PassId pass, std::span<const Constant> constants) {
    std::vector<PackingShape> shapes(constants.size());
    std::ranges::transform(constants, shapes.begin(), packing_shape);
    UniformLayout layout{.pass = pass};
    Bytes end = 0;
    for (const PackingShape& shape : shapes) {
        layout.places.push_back({.offset = offset_after(end, shape), .size = shape.size()});
        end = layout.places.back().offset + shape.size();
    }
    layout.size = whole_registers(end);
    for (std::size_t index = 0; index < shapes.size(); ++index) {
        ConstantOffset& packed = layout.places[index];
        const Bytes next = index + 1 < shapes.size() ? layout.places[index + 1].offset : layout.size;
        packed.padding = next - packed.offset - shapes[index].vectors * shapes[index].vector_bytes;
        layout.padding += packed.padding;
    }

    std::vector<std::size_t> order = tightest_order(shapes);
    end = 0;
    for (const std::size_t index : order) {
        end = offset_after(end, shapes[index]) + shapes[index].size();
    }
    layout.smallest_size = whole_registers(end);
    if (layout.smallest_size < layout.size) {
        layout.better_order = std::move(order);
    }
    return layout;
}

std::vector<UniformLayout> analysis::check_uniforms(AnalysisContext& context) {
    std::vector<UniformLayout> layouts;
    for (const PassId id : context.frame.passes.ids()) {
        const Pass& pass = context.frame.passes[id];
        if (!pass.enabled || pass.constants.empty()) {
            continue;
        }
        const UniformLayout& layout = layouts.emplace_back(pack_constants(id, pass.constants));
        if (layout.size > limits::constant_buffer_bytes) {
            context.collector.report(Code::Limit, [&] { return size_error(pass, layout); });
        } else if (!layout.better_order.empty()) {
            context.collector.report(Code::UniformPadding, [&] { return padding_warning(pass, layout); });
        }
    }
    return layouts;
}

} // namespace fgsim
