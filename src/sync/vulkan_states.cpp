#include "sync/vulkan_states.hpp"

#include <algorithm>
#include <array>

namespace fgsim::vulkan {
namespace {

constexpr auto stage_table = std::to_array<NamedValue>({
    {"DRAW_INDIRECT", 0x2},
    {"INDEX_INPUT", 0x1000000000},
    {"VERTEX_ATTRIBUTE_INPUT", 0x2000000000},
    {"PRE_RASTERIZATION_SHADERS", 0x4000000000},
    {"FRAGMENT_SHADING_RATE_ATTACHMENT_KHR", 0x400000},
    {"EARLY_FRAGMENT_TESTS", 0x100},
    {"FRAGMENT_SHADER", 0x80},
    {"LATE_FRAGMENT_TESTS", 0x200},
    {"COLOR_ATTACHMENT_OUTPUT", 0x400},
    {"COMPUTE_SHADER", 0x800},
    {"ACCELERATION_STRUCTURE_BUILD_KHR", 0x2000000},
    {"ALL_TRANSFER", 0x1000},
    {"RESOLVE", 0x200000000},
    {"HOST", 0x4000},
    {"ALL_COMMANDS", 0x10000},
});
constexpr auto access_table = std::to_array<NamedValue>({
    {"INDIRECT_COMMAND_READ", 0x1},
    {"INDEX_READ", 0x2},
    {"VERTEX_ATTRIBUTE_READ", 0x4},
    {"UNIFORM_READ", 0x8},
    {"INPUT_ATTACHMENT_READ", 0x10},
    {"SHADER_SAMPLED_READ", 0x100000000},
    {"SHADER_STORAGE_READ", 0x200000000},
    {"SHADER_STORAGE_WRITE", 0x400000000},
    {"COLOR_ATTACHMENT_READ", 0x80},
    {"COLOR_ATTACHMENT_WRITE", 0x100},
    {"DEPTH_STENCIL_ATTACHMENT_READ", 0x200},
    {"DEPTH_STENCIL_ATTACHMENT_WRITE", 0x400},
    {"FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR", 0x800000},
    {"ACCELERATION_STRUCTURE_READ_KHR", 0x200000},
    {"ACCELERATION_STRUCTURE_WRITE_KHR", 0x400000},
    {"TRANSFER_READ", 0x800},
    {"TRANSFER_WRITE", 0x1000},
    {"HOST_READ", 0x2000},
    {"MEMORY_READ", 0x8000},
    {"MEMORY_WRITE", 0x10000},
});
constexpr auto layout_table = std::to_array<NamedValue>({
    {"UNDEFINED", 0},
    {"GENERAL", 1},
    {"COLOR_ATTACHMENT_OPTIMAL", 2},
    {"DEPTH_STENCIL_ATTACHMENT_OPTIMAL", 3},
    {"DEPTH_STENCIL_READ_ONLY_OPTIMAL", 4},
    {"SHADER_READ_ONLY_OPTIMAL", 5},
    {"TRANSFER_SRC_OPTIMAL", 6},
    {"TRANSFER_DST_OPTIMAL", 7},
    {"FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR", 1000164003},
    {"PRESENT_SRC_KHR", 1000001002},
});

/// Combines the values of `names`. A misspelled name is a compile error.
consteval std::uint64_t mask(std::span<const NamedValue> table, std::initializer_list<std::string_view> names) {
    std::uint64_t bits = 0;
    for (const std::string_view name : names) {
        bits |= std::ranges::find(table, name, &NamedValue::name)->value;
    }
    return bits;
}

consteval BarrierScope scope(std::initializer_list<std::string_view> stages,
                             std::initializer_list<std::string_view> accesses, std::string_view layout = "GENERAL") {
    return {mask(stage_table, stages), mask(access_table, accesses),
            static_cast<std::uint32_t>(mask(layout_table, {layout}))};
}

constexpr std::uint32_t general = scope({}, {}).layout;
constexpr BarrierScope sampled = scope({}, {"SHADER_SAMPLED_READ", "SHADER_STORAGE_READ"}, "SHADER_READ_ONLY_OPTIMAL");
constexpr BarrierScope depth_test = scope({"EARLY_FRAGMENT_TESTS", "LATE_FRAGMENT_TESTS"},
                                          {"DEPTH_STENCIL_ATTACHMENT_READ"}, "DEPTH_STENCIL_READ_ONLY_OPTIMAL");
constexpr std::uint64_t raster_shaders = mask(stage_table, {"PRE_RASTERIZATION_SHADERS", "FRAGMENT_SHADER"});
constexpr std::uint64_t compute_shaders = mask(stage_table, {"COMPUTE_SHADER"});

BarrierScope with_stages(std::uint64_t stages, BarrierScope base) {
    base.stages |= stages;
    return base;
}

/// The union of two scopes. Different layouts give GENERAL, except that a read-only depth attachment can also be
/// sampled in its own layout.
BarrierScope scope_union(const BarrierScope& left, const BarrierScope& right) {
    const auto [low, high] = std::minmax(left.layout, right.layout);
    const std::uint32_t layout = low == high || (low == depth_test.layout && high == sampled.layout) ? low : general;
    return {left.stages | right.stages, left.accesses | right.accesses, layout};
}

BarrierScope resolve_target(const ResourceTraits& traits) {
    constexpr BarrierScope by_copy = scope({"RESOLVE"}, {"TRANSFER_WRITE"}, "TRANSFER_DST_OPTIMAL");
    // A render pass resolves depth in the color attachment output stage too.
    const BarrierScope by_raster =
        traits.depth
            ? scope({"COLOR_ATTACHMENT_OUTPUT"}, {"COLOR_ATTACHMENT_WRITE"}, "DEPTH_STENCIL_ATTACHMENT_OPTIMAL")
            : scope({"COLOR_ATTACHMENT_OUTPUT"}, {"COLOR_ATTACHMENT_READ", "COLOR_ATTACHMENT_WRITE"},
                    "COLOR_ATTACHMENT_OPTIMAL");
    if (!traits.resolved_by_raster_pass) {
        return by_copy;
    }
    return traits.resolved_by_copy_pass ? scope_union(by_copy, by_raster) : by_raster;
}

/// An input attachment is read by the fragment shader and also by its load op.
BarrierScope input_attachment(bool depth) {
    constexpr BarrierScope input = scope({"FRAGMENT_SHADER"}, {"INPUT_ATTACHMENT_READ"}, "SHADER_READ_ONLY_OPTIMAL");
    BarrierScope load = depth ? depth_test : scope({"COLOR_ATTACHMENT_OUTPUT"}, {"COLOR_ATTACHMENT_READ"});
    load.layout = input.layout;
    return scope_union(input, load);
}

BarrierScope state_scope(State state, const ResourceTraits& traits, QueueKind queue) {
    const std::uint64_t shaders = compute_shaders | (queue == QueueKind::Graphics ? raster_shaders : 0);
    switch (state) {
    case State::SrvGraphics: return with_stages(raster_shaders, sampled);
    case State::SrvCompute: return with_stages(compute_shaders, sampled);
    case State::Uniform: return with_stages(shaders, scope({}, {"UNIFORM_READ"}));
    case State::Indirect: return scope({"DRAW_INDIRECT"}, {"INDIRECT_COMMAND_READ"});
    case State::AccelRead:
        return with_stages(shaders, scope({"ACCELERATION_STRUCTURE_BUILD_KHR"}, {"ACCELERATION_STRUCTURE_READ_KHR"}));
    case State::Vertex: return scope({"VERTEX_ATTRIBUTE_INPUT"}, {"VERTEX_ATTRIBUTE_READ"});
    case State::Index: return scope({"INDEX_INPUT"}, {"INDEX_READ"});
    case State::ShadingRate:
        return scope({"FRAGMENT_SHADING_RATE_ATTACHMENT_KHR"}, {"FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR"},
                     "FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR");
    case State::DepthRead: return depth_test;
    case State::InputAttachment: return input_attachment(traits.depth);
    case State::CopySrc: return scope({"ALL_TRANSFER"}, {"TRANSFER_READ"}, "TRANSFER_SRC_OPTIMAL");
    case State::ResolveSrc: return scope({"RESOLVE"}, {"TRANSFER_READ"}, "TRANSFER_SRC_OPTIMAL");
    case State::ColorTarget:
        return scope({"COLOR_ATTACHMENT_OUTPUT"}, {"COLOR_ATTACHMENT_READ", "COLOR_ATTACHMENT_WRITE"},
                     "COLOR_ATTACHMENT_OPTIMAL");
    case State::DepthWrite:
        return scope({"EARLY_FRAGMENT_TESTS", "LATE_FRAGMENT_TESTS"},
                     {"DEPTH_STENCIL_ATTACHMENT_READ", "DEPTH_STENCIL_ATTACHMENT_WRITE"},
                     "DEPTH_STENCIL_ATTACHMENT_OPTIMAL");
    case State::Storage: return with_stages(shaders, scope({}, {"SHADER_STORAGE_READ", "SHADER_STORAGE_WRITE"}));
    case State::AccelWrite:
        return scope({"ACCELERATION_STRUCTURE_BUILD_KHR"},
                     {"ACCELERATION_STRUCTURE_READ_KHR", "ACCELERATION_STRUCTURE_WRITE_KHR"});
    case State::CopyDst: return scope({"ALL_TRANSFER"}, {"TRANSFER_WRITE"}, "TRANSFER_DST_OPTIMAL");
    case State::ResolveDst: return resolve_target(traits);
    // ALL_COMMANDS with no access lets the next barrier, or a semaphore, chain on to this one.
    case State::Present: return scope({"ALL_COMMANDS"}, {}, "PRESENT_SRC_KHR");
    case State::HostRead: return scope({"HOST", "ALL_COMMANDS"}, {"HOST_READ"});
    case State::Common: return scope({"ALL_COMMANDS"}, {"MEMORY_READ", "MEMORY_WRITE"});
    case State::Undefined: break;
    }
    // The resource that used this memory before must have finished with it.
    return scope({"ALL_COMMANDS"}, {"MEMORY_WRITE"}, "UNDEFINED");
}

} // namespace

std::span<const NamedValue> stage_names() {
    return stage_table;
}

std::span<const NamedValue> access_names() {
    return access_table;
}

std::span<const NamedValue> layout_names() {
    return layout_table;
}

IdVector<ResourceId, ResourceTraits> traits_of(const Frame& frame) {
    IdVector<ResourceId, ResourceTraits> traits;
    for (const Resource& resource : frame.resources) {
        traits.add({resource.format && !resource.format->is_color()});
    }
    for (const Pass& pass : frame.passes) {
        for (const Use& use : pass.uses) {
            if (pass.enabled && use.state == State::ResolveDst) {
                (pass.type == PassType::Raster ? traits[use.resource].resolved_by_raster_pass
                                               : traits[use.resource].resolved_by_copy_pass) = true;
            }
        }
    }
    return traits;
}

BarrierScope scope_of(StateSet states, const ResourceTraits& traits, QueueKind queue) {
    BarrierScope result = state_scope(*states.begin(), traits, queue);
    for (const State state : states) {
        result = scope_union(result, state_scope(state, traits, queue));
    }
    return result;
}

BarrierScope source_scope_of(StateSet states, const ResourceTraits& traits, QueueKind queue) {
    BarrierScope result = scope_of(states, traits, queue);
    result.accesses &=
        mask(access_table, {"SHADER_STORAGE_WRITE", "COLOR_ATTACHMENT_WRITE", "DEPTH_STENCIL_ATTACHMENT_WRITE",
                            "ACCELERATION_STRUCTURE_WRITE_KHR", "TRANSFER_WRITE", "MEMORY_WRITE"});
    return result;
}

} // namespace fgsim::vulkan
