#include "import/gfxreconstruct/descriptor_tracker.hpp"

#include <algorithm>

namespace fgsim::gfxr {
namespace {

std::optional<DescriptorKind> descriptor_kind(CallValue type) {
    using enum DescriptorKind;
    constexpr std::pair<std::string_view, DescriptorKind> kinds[] = {
        {"COMBINED_IMAGE_SAMPLER", SampledImage}, {"SAMPLED_IMAGE", SampledImage},
        {"STORAGE_IMAGE", StorageImage},          {"UNIFORM_BUFFER", UniformBuffer},
        {"UNIFORM_TEXEL_BUFFER", TexelBuffer},    {"STORAGE_", StorageBuffer}};
    for (const auto& [word, kind] : kinds) {
        if (type.text().find(word) != std::string_view::npos) {
            return kind;
        }
    }
    return std::nullopt;
}

/// Returns the next slot of a descriptor update. An update that runs past the end of a binding continues in the next
/// binding.
DescriptorSet::Slot slot_after(const SetLayout& layout, DescriptorSet::Slot slot) {
    auto binding = layout.find(slot.first);
    ++slot.second;
    while (binding != layout.end() && slot.second >= binding->second.count) {
        if (++binding != layout.end()) {
            slot = {binding->first, 0};
        }
    }
    return slot;
}

std::shared_ptr<const SetLayout> read_set_layout(CallValue info) {
    SetLayout layout;
    for (const CallValue binding : info["pBindings"].items()) {
        const CallValue type = binding["descriptorType"];
        const bool is_mutable = type.contains("MUTABLE");
        layout[binding["binding"].count()] = {is_mutable ? DescriptorKind::SampledImage : descriptor_kind(type),
                                              binding["descriptorCount"].count()};
    }
    return std::make_shared<const SetLayout>(std::move(layout));
}

std::optional<std::set<std::uint32_t>> vertex_bindings(CallValue info) {
    const auto is_input = [](CallValue state) { return state.text() == "VK_DYNAMIC_STATE_VERTEX_INPUT_EXT"; };
    if (!info["pVertexInputState"] || std::ranges::any_of(info["pDynamicState"]["pDynamicStates"].items(), is_input)) {
        return std::nullopt;
    }
    std::set<std::uint32_t> bindings;
    for (const CallValue binding : info["pVertexInputState"]["pVertexBindingDescriptions"].items()) {
        bindings.insert(binding["binding"].count());
    }
    return bindings;
}

} // namespace

void DescriptorSet::write(CallValue update, const ResourceTracker& resources) {
    const std::optional<DescriptorKind> kind = descriptor_kind(update["descriptorType"]);
    if (!kind) {
        return;
    }
    const bool image = kind == DescriptorKind::SampledImage || kind == DescriptorKind::StorageImage;
    const bool texels = update["descriptorType"].contains("TEXEL");
    Slot slot{update["dstBinding"].count(), update["dstArrayElement"].count()};
    for (const CallValue item : update[texels ? "pTexelBufferView" : (image ? "pImageInfo" : "pBufferInfo")].items()) {
        const CallValue source = texels ? item : item[image ? "imageView" : "buffer"];
        if (source.handle() == Handle::Null) {
            slots.erase(slot);
        } else {
            slots[slot] = {*kind, source.handle(),
                           image || texels ? resources.view(source) : resources.whole_region(source)};
        }
        slot = slot_after(*layout, slot);
    }
}

void DescriptorSet::add_accesses(CapturedPass& pass, const SetLayout& used, const ResourceTracker& resources) const {
    for (const auto& [slot, descriptor] : slots) {
        if (used.contains(slot.first) && !resources.destroyed(descriptor.source)) {
            pass.accesses.insert(descriptor_access(descriptor.region, descriptor.kind, pass.type));
        }
    }
    for (const auto& [number, binding] : used) {
        if (contents_unknown && binding.kind) {
            pass.unknown_descriptors.insert(*binding.kind);
        }
    }
}

void DescriptorTracker::apply(const Call& call, const ResourceTracker& resources) {
    const std::string_view name = call.name;
    const CallValue args = call.args;
    if (name == "CreateDescriptorSetLayout") {
        set_layouts_[args["pSetLayout"].handle()] = read_set_layout(args["pCreateInfo"]);
    } else if (name == "CreatePipelineLayout") {
        add_pipeline_layout(args);
    } else if (name.starts_with("Create") && name.ends_with("Pipelines")) {
        add_pipelines(args);
    } else if (name == "AllocateDescriptorSets") {
        allocate_sets(args);
    } else if (name == "UpdateDescriptorSets") {
        for (const CallValue update : args["pDescriptorWrites"].items()) {
            lookup(sets_, update["dstSet"]).write(update, resources);
        }
        for (const CallValue update : args["pDescriptorCopies"].items()) {
            copy_descriptors(update);
        }
    } else if (name == "UpdateDescriptorSetWithTemplate") {
        lookup(sets_, args["descriptorSet"]).contents_unknown = true;
    } else if (name == "FreeDescriptorSets") {
        for (const CallValue set : args["pDescriptorSets"].items()) {
            sets_.erase(set.handle());
            pools_[args["descriptorPool"].handle()].erase(set.handle());
        }
    } else if (name == "ResetDescriptorPool" || name == "DestroyDescriptorPool") {
        for (const Handle set : pools_[args["descriptorPool"].handle()]) {
            sets_.erase(set);
        }
        pools_.erase(args["descriptorPool"].handle());
    }
}

std::shared_ptr<const SetLayout> DescriptorTracker::set_layout(CallValue pipeline_layout, CallValue index) const {
    const PipelineLayout& layout = lookup(layouts_, pipeline_layout);
    if (index.number() >= layout.size()) {
        index.fail("is a set that the pipeline layout does not have", Code::BadRange);
    }
    return layout[index.count()];
}

void DescriptorTracker::add_pipeline_layout(CallValue args) {
    PipelineLayout& layout = layouts_[args["pPipelineLayout"].handle()];
    for (const CallValue set : args["pCreateInfo"]["pSetLayouts"].items()) {
        layout.push_back(set.handle() == Handle::Null ? std::make_shared<const SetLayout>()
                                                      : lookup(set_layouts_, set));
    }
}

void DescriptorTracker::add_pipelines(CallValue args) {
    std::size_t index = 0;
    for (const CallValue info : args["pCreateInfos"].items()) {
        CapturedPipeline& pipeline = pipelines_[args["pPipelines"].item(index++).handle()];
        pipeline.vertex_bindings = vertex_bindings(info);
        if (info["layout"].handle() != Handle::Null) {
            pipeline.layout = lookup(layouts_, info["layout"]);
        }
    }
}

void DescriptorTracker::allocate_sets(CallValue args) {
    const CallValue info = args["pAllocateInfo"];
    std::size_t index = 0;
    for (const CallValue set : args["pDescriptorSets"].items()) {
        sets_[set.handle()] = {.layout = lookup(set_layouts_, info["pSetLayouts"].item(index++))};
        pools_[info["descriptorPool"].handle()].insert(set.handle());
    }
}

void DescriptorTracker::copy_descriptors(CallValue update) {
    constexpr std::uint32_t max_descriptors = 1U << 24U;
    const DescriptorSet& source = lookup(sets_, update["srcSet"]);
    DescriptorSet& target = lookup(sets_, update["dstSet"]);
    DescriptorSet::Slot from{update["srcBinding"].count(), update["srcArrayElement"].count()};
    DescriptorSet::Slot to{update["dstBinding"].count(), update["dstArrayElement"].count()};
    target.contents_unknown |= source.contents_unknown;
    if (update["descriptorCount"].count() > max_descriptors) {
        update["descriptorCount"].fail("is more than any set holds", Code::Limit);
    }
    for (std::uint32_t remaining = update["descriptorCount"].count(); remaining > 0; --remaining) {
        if (const auto found = source.slots.find(from); found != source.slots.end()) {
            target.slots[to] = found->second;
        } else {
            target.slots.erase(to);
        }
        from = slot_after(*source.layout, from);
        to = slot_after(*target.layout, to);
    }
}

} // namespace fgsim::gfxr
