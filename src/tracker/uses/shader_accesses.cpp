#include "tracker/uses/shader_accesses.hpp"

#include "sync/use_accesses.hpp"
#include "tracker/execution_edits.hpp"
#include "tracker/objects/known_masks.hpp"
#include "tracker/objects/vulkan_flags.hpp"

namespace fgsim::tracker {
namespace {

State sampled_state(PassType type) {
    return type == PassType::Raster ? State::SrvGraphics : State::SrvCompute;
}

/// Those of `stages` that such a pass has, or all that it has if that leaves none.
StageMask shader_stages_in(PassType type, StageMask stages) {
    const StageMask all = vulkan::allowed_stages(type, State::Storage);
    return stages.intersects(all) ? stages & all : all;
}

Targets targets_of(const ResourceTable& resources, const trace::Descriptor& descriptor) {
    if (descriptor.image_view != trace::ImageViewHandle{}) {
        return resources.find(descriptor.image_view);
    }
    if (descriptor.buffer_view != trace::BufferViewHandle{}) {
        return resources.find(descriptor.buffer_view);
    }
    return descriptor.accel != trace::AccelHandle{} ? resources.find(descriptor.accel)
                                                    : resources.find(descriptor.range);
}

PassAccess access_of(const BoundAccess& bound, PassType type) {
    PassAccess access{.state = bound.state == State::SrvGraphics ? sampled_state(type) : bound.state,
                      .whole_range = bound.whole_range,
                      .atomic = bound.atomic && bound.state == State::Storage,
                      .displaced = bound.displaced,
                      .assumption = bound.assumption};
    if (bound.writes && bound.state == State::Storage) {
        access.access = bound.reads ? Access::Modify : Access::Write;
    }
    if (!StateSet{State::Vertex, State::Index, State::InputAttachment}.includes(bound.state)) {
        access.stages = shader_stages_in(type, bound.stages);
    }
    if (bound.target.image_view != trace::ImageViewHandle{}) {
        access.layout = known_layout(bound.target.layout);
    }
    return access;
}

/// The state in which a descriptor would read the resource, going by its usage flags.
std::optional<State> descriptor_state(const TrackedResource& resource, PassType type) {
    const auto has = [&](std::uint64_t usage) { return (resource.usage & usage) != 0; };
    const bool is_image = resource.description.format.has_value();
    if (has(is_image ? image_usage::sampled : buffer_usage::uniform_texel)) {
        return sampled_state(type);
    }
    if (has(is_image ? image_usage::storage : buffer_usage::storage | buffer_usage::storage_texel)) {
        return State::Storage;
    }
    return !is_image && has(buffer_usage::uniform) ? std::optional(State::Uniform) : std::nullopt;
}

bool has_storage_usage(const TrackedResource& resource) {
    const std::uint64_t storage =
        resource.description.format ? image_usage::storage : buffer_usage::storage | buffer_usage::storage_texel;
    return (resource.usage & storage) != 0;
}

} // namespace

void add_shader_accesses(DeviceObjects& objects, std::span<const BoundAccess> bound, PassType type,
                         PassAccesses& accesses) {
    for (const BoundAccess& each : bound) {
        if (each.state == State::InputAttachment && type != PassType::Raster) {
            continue;
        }
        PassAccess access = access_of(each, type);
        Targets targets = targets_of(objects.resources, each.target);
        if (targets.empty() && access.layout && !access.is_assumed()) {
            count_unknown_access(objects.execution, "a descriptor of an unknown image view", CommandPlace::InLastPass);
        }
        // A frame has no state for the sampled read of a buffer, so the verifier takes it for a storage read.
        if (each.state == State::SrvGraphics && !access.layout && objects.separates_sampled_reads) {
            access.assumption = "the read of a uniform texel buffer counts as a storage read";
        }
        // Only a sampled descriptor reaches beyond the first mip of its view.
        for (Target& target : targets) {
            target.box.mips.last = each.state == State::SrvGraphics ? target.box.mips.last : target.box.mips.first;
        }
        add_for_each(accesses, targets, access);
    }
}

void add_indirect_accesses(const ResourceTable& resources, const trace::cmd::IndirectArguments& indirect,
                           PassAccesses& accesses) {
    const bool has_count = indirect.count.buffer != trace::BufferHandle{};
    add_for_each(
        accesses, resources.find(indirect.arguments),
        {.state = State::Indirect, .whole_range = !has_count && indirect.arguments.bytes != trace::whole_size});
    add_for_each(accesses, resources.find({indirect.count.buffer, indirect.count.offset, sizeof(std::uint32_t)}),
                 {.state = State::Indirect});
}

void apply_condition(const ResourceTable& resources, const trace::BufferRange& predicate, PassAccesses& accesses) {
    constexpr std::string_view reason = "conditional rendering may discard its commands";
    if (predicate.buffer == trace::BufferHandle{}) {
        return;
    }
    for (PassAccess& access : accesses) {
        access.assumption = access.is_assumed() ? access.assumption : reason;
    }
    add_for_each(accesses, resources.find({predicate.buffer, predicate.offset, sizeof(std::uint32_t)}),
                 {.state = State::Indirect, .assumption = reason});
}

PassAccesses unnamed_accesses(const DeviceObjects& objects, const UnnamedAccesses& unnamed, PassType type) {
    PassAccesses accesses;
    const auto add = [&](const Target& target, State state, StageMask reads, StageMask writes, std::string_view why) {
        if (!(reads | writes).empty()) {
            accesses.push_back({.target = target,
                                .state = state,
                                .access = writes.empty() ? Access::Read : Access::Modify,
                                .stages = shader_stages_in(type, reads | writes),
                                .whole_range = false,
                                .assumption = why});
        }
    };
    if (!unnamed.accel_reads.empty()) {
        for (const Target& target : objects.resources.acceleration_structures()) {
            add(target, State::AccelRead, unnamed.accel_reads, {}, "an acceleration structure may refer to any other");
        }
    }
    if ((unnamed.address_reads | unnamed.address_writes | unnamed.descriptor_reads | unnamed.descriptor_writes)
            .empty()) {
        return accesses;
    }
    for (const ResourceId id : objects.resources.live()) {
        const TrackedResource& resource = objects.execution.resources[id];
        const Target whole{id, whole_box(resource.description)};
        if (objects.resources.has_address(id)) {
            add(whole, State::Storage, unnamed.address_reads, unnamed.address_writes,
                "a shader uses device addresses, which may point into any buffer that has one");
        }
        const StageMask writes = has_storage_usage(resource) ? unnamed.descriptor_writes : StageMask();
        if (const auto state = descriptor_state(resource, type)) {
            add(whole, writes.empty() ? *state : State::Storage, unnamed.descriptor_reads, writes,
                "a descriptor that is not known may refer to any resource whose usage fits");
        }
    }
    return accesses;
}

} // namespace fgsim::tracker
