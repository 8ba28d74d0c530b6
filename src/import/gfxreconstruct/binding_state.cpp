#include "import/gfxreconstruct/binding_state.hpp"

#include <utility>

namespace fgsim::gfxr {

bool BindingState::apply(const Call& call) {
    const std::string_view name = call.name;
    const CallValue args = call.args;
    if (name == "CmdBindPipeline") {
        state_of(args).pipeline = descriptors_.pipeline(args["pipeline"]);
    } else if (name == "CmdBindShaders") {
        for (const CallValue stage : args["pStages"].items()) {
            bind_points_[stage.contains("COMPUTE") ? BindPoint::Compute : BindPoint::Graphics].pipeline = {};
        }
    } else if (name == "CmdBindDescriptorSets") {
        bind_sets(args);
    } else if (name == "CmdPushDescriptorSet") {
        push_descriptors(args);
    } else if (name == "CmdPushDescriptorSetWithTemplate") {
        for (const BindPoint point : {BindPoint::Graphics, BindPoint::Compute, BindPoint::RayTracing}) {
            bind_points_[point].unknown_sets.insert(args["set"].count());
        }
    } else if (name == "CmdSetDescriptorBufferOffsets") {
        for (std::uint32_t index = 0; index < args["pOffsets"].items().size(); ++index) {
            state_of(args).unknown_sets.insert(args["firstSet"].count() + index);
        }
    } else if (name == "CmdBindVertexBuffers") {
        bind_vertex_buffers(args);
    } else if (name == "CmdBindIndexBuffer") {
        index_buffer_ = args["buffer"].handle() == Handle::Null
                            ? std::nullopt
                            : std::optional(resources_.whole_region(args["buffer"]));
    } else {
        return false;
    }
    return true;
}

BindingState::BindPointState& BindingState::state_of(CallValue args) {
    const CallValue point = args["pipelineBindPoint"];
    if (point.text() == "VK_PIPELINE_BIND_POINT_GRAPHICS") {
        return bind_points_[BindPoint::Graphics];
    }
    return bind_points_[point.contains("COMPUTE") ? BindPoint::Compute : BindPoint::RayTracing];
}

void BindingState::bind_sets(CallValue args) {
    BindPointState& point = state_of(args);
    std::uint32_t index = args["firstSet"].count();
    for (const CallValue set : args["pDescriptorSets"].items()) {
        point.bound.erase(index);
        point.pushed.erase(index);
        point.unknown_sets.erase(index);
        if (set.handle() != Handle::Null) {
            point.bound[index] = &descriptors_.set(set);
        }
        ++index;
    }
}

void BindingState::push_descriptors(CallValue args) {
    BindPointState& point = state_of(args);
    const std::uint32_t index = args["set"].count();
    point.bound.erase(index);
    DescriptorSet& set = point.pushed[index];
    set.layout = descriptors_.set_layout(args["layout"], args["set"]);
    for (const CallValue update : args["pDescriptorWrites"].items()) {
        set.write(update, resources_);
    }
}

void BindingState::bind_vertex_buffers(CallValue args) {
    std::uint32_t index = args["firstBinding"].count();
    for (const CallValue buffer : args["pBuffers"].items()) {
        vertex_buffers_.erase(index);
        if (buffer.handle() != Handle::Null) {
            vertex_buffers_[index] = resources_.whole_region(buffer);
        }
        ++index;
    }
}

void BindingState::add_accesses(CapturedPass& pass, std::size_t pass_number, const Call& call, BindPoint point) {
    if (std::exchange(pass_number_, pass_number) != pass_number) {
        added_sets_.clear();
    }
    add_descriptors(pass, bind_points_[point]);
    if (point == BindPoint::Graphics) {
        add_vertex_and_index_buffers(pass, call.name, bind_points_[point].pipeline);
    }
    for (const std::string_view key : {"buffer", "countBuffer", "counterBuffer"}) {
        if (const CallValue buffer = call.args[key]) {
            pass.accesses.insert({resources_.whole_region(buffer), State::Indirect});
        }
    }
}

void BindingState::add_descriptors(CapturedPass& pass, const BindPointState& point) {
    static const SetLayout no_bindings;
    const std::optional<PipelineLayout>& layout = point.pipeline.layout;
    const auto used = [&](std::uint32_t index, const SetLayout& fallback) {
        if (!layout) {
            return &fallback;
        }
        return index < layout->size() ? (*layout)[index].get() : &no_bindings;
    };
    for (const auto& [index, set] : point.bound) {
        if (const SetLayout* used_layout = used(index, *set->layout); added_sets_.emplace(set, used_layout).second) {
            set->add_accesses(pass, *used_layout, resources_);
        }
    }
    for (const auto& [index, set] : point.pushed) {
        set.add_accesses(pass, *used(index, *set.layout), resources_);
    }
    for (const std::uint32_t index : point.unknown_sets) {
        using enum DescriptorKind;
        const SetLayout every_kind{
            {0, {SampledImage}}, {1, {StorageImage}}, {2, {UniformBuffer}}, {3, {TexelBuffer}}, {4, {StorageBuffer}}};
        DescriptorSet{.contents_unknown = true}.add_accesses(pass, *used(index, every_kind), resources_);
    }
}

void BindingState::add_vertex_and_index_buffers(CapturedPass& pass, std::string_view command,
                                                const CapturedPipeline& pipeline) const {
    if (command.starts_with("CmdDrawMesh")) {
        return;
    }
    for (const auto& [index, buffer] : vertex_buffers_) {
        if (!pipeline.vertex_bindings || pipeline.vertex_bindings->contains(index)) {
            pass.accesses.insert({buffer, State::Vertex});
        }
    }
    if (index_buffer_ && command.find("Indexed") != std::string_view::npos) {
        pass.accesses.insert({*index_buffer_, State::Index});
    }
}

} // namespace fgsim::gfxr
