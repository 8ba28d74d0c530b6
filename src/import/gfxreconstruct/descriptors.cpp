#include "import/gfxreconstruct/descriptors.hpp"

#include <algorithm>

namespace fgsim::gfxr {
namespace {

std::optional<Binding> binding_of(Value type) {
    using enum Binding;
    constexpr std::pair<std::string_view, Binding> kinds[] = {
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

/// An update that runs past the end of a binding goes on in the next.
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

std::shared_ptr<const SetLayout> read_set_layout(Value info) {
    SetLayout layout;
    for (const Value binding : info["pBindings"].items()) {
        const Value type = binding["descriptorType"];
        const bool any = type.mentions("MUTABLE");
        layout[binding["binding"].count()] = {any ? Binding::SampledImage : binding_of(type),
                                              binding["descriptorCount"].count()};
    }
    return std::make_shared<const SetLayout>(std::move(layout));
}

std::optional<std::set<std::uint32_t>> vertex_bindings(Value info) {
    const auto is_input = [](Value state) { return state.text() == "VK_DYNAMIC_STATE_VERTEX_INPUT_EXT"; };
    if (!info["pVertexInputState"] || std::ranges::any_of(info["pDynamicState"]["pDynamicStates"].items(), is_input)) {
        return std::nullopt;
    }
    std::set<std::uint32_t> bindings;
    for (const Value binding : info["pVertexInputState"]["pVertexBindingDescriptions"].items()) {
        bindings.insert(binding["binding"].count());
    }
    return bindings;
}

} // namespace

void DescriptorSet::write(Value update, const Objects& objects) {
    const std::optional<Binding> kind = binding_of(update["descriptorType"]);
    if (!kind) {
        return;
    }
    const bool image = kind == Binding::SampledImage || kind == Binding::StorageImage;
    const bool texels = update["descriptorType"].mentions("TEXEL");
    Slot slot{update["dstBinding"].count(), update["dstArrayElement"].count()};
    for (const Value item : update[texels ? "pTexelBufferView" : (image ? "pImageInfo" : "pBufferInfo")].items()) {
        const Value source = texels ? item : item[image ? "imageView" : "buffer"];
        if (source.handle() == Handle::Null) {
            slots.erase(slot);
        } else {
            slots[slot] = {*kind, source.handle(), image || texels ? objects.view(source) : objects.whole(source)};
        }
        slot = slot_after(*layout, slot);
    }
}

void DescriptorSet::add_to(Work& work, const SetLayout& used, const Objects& objects) const {
    for (const auto& [slot, descriptor] : slots) {
        if (used.contains(slot.first) && !objects.destroyed(descriptor.source)) {
            work.touches.insert(shader_touch(descriptor.region, descriptor.kind, work.type));
        }
    }
    for (const auto& [number, binding] : used) {
        if (unseen && binding.kind) {
            work.unseen.insert(*binding.kind);
        }
    }
}

void Descriptors::apply(const Call& call, const Objects& objects) {
    const std::string_view name = call.name;
    const Value args = call.args;
    if (name == "CreateDescriptorSetLayout") {
        set_layouts_[args["pSetLayout"].handle()] = read_set_layout(args["pCreateInfo"]);
    } else if (name == "CreatePipelineLayout") {
        add_pipeline_layout(args);
    } else if (name.starts_with("Create") && name.ends_with("Pipelines")) {
        add_pipelines(args);
    } else if (name == "AllocateDescriptorSets") {
        allocate(args);
    } else if (name == "UpdateDescriptorSets") {
        for (const Value update : args["pDescriptorWrites"].items()) {
            lookup(sets_, update["dstSet"]).write(update, objects);
        }
        for (const Value update : args["pDescriptorCopies"].items()) {
            copy(update);
        }
    } else if (name == "UpdateDescriptorSetWithTemplate") {
        lookup(sets_, args["descriptorSet"]).unseen = true;
    } else if (name == "FreeDescriptorSets") {
        for (const Value set : args["pDescriptorSets"].items()) {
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

std::shared_ptr<const SetLayout> Descriptors::set_layout(Value pipeline_layout, Value index) const {
    const PipelineLayout& layout = lookup(layouts_, pipeline_layout);
    if (index.number() >= layout.size()) {
        index.fail("is a set that the pipeline layout does not have", Code::BadRange);
    }
    return layout[index.count()];
}

void Descriptors::add_pipeline_layout(Value args) {
    PipelineLayout& layout = layouts_[args["pPipelineLayout"].handle()];
    for (const Value set : args["pCreateInfo"]["pSetLayouts"].items()) {
        layout.push_back(set.handle() == Handle::Null ? std::make_shared<const SetLayout>()
                                                      : lookup(set_layouts_, set));
    }
}

void Descriptors::add_pipelines(Value args) {
    std::size_t index = 0;
    for (const Value info : args["pCreateInfos"].items()) {
        Pipeline& pipeline = pipelines_[args["pPipelines"].item(index++).handle()];
        pipeline.vertex_bindings = vertex_bindings(info);
        if (info["layout"].handle() != Handle::Null) {
            pipeline.layout = lookup(layouts_, info["layout"]);
        }
    }
}

void Descriptors::allocate(Value args) {
    const Value info = args["pAllocateInfo"];
    std::size_t index = 0;
    for (const Value set : args["pDescriptorSets"].items()) {
        sets_[set.handle()] = {.layout = lookup(set_layouts_, info["pSetLayouts"].item(index++))};
        pools_[info["descriptorPool"].handle()].insert(set.handle());
    }
}

void Descriptors::copy(Value update) {
    constexpr std::uint32_t max_descriptors = 1U << 24U;
    const DescriptorSet& source = lookup(sets_, update["srcSet"]);
    DescriptorSet& target = lookup(sets_, update["dstSet"]);
    DescriptorSet::Slot from{update["srcBinding"].count(), update["srcArrayElement"].count()};
    DescriptorSet::Slot to{update["dstBinding"].count(), update["dstArrayElement"].count()};
    target.unseen |= source.unseen;
    if (update["descriptorCount"].count() > max_descriptors) {
        update["descriptorCount"].fail("is more than any set holds", Code::Limit);
    }
    for (std::uint32_t left = update["descriptorCount"].count(); left > 0; --left) {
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
