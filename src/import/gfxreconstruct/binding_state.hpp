#pragma once

#include "import/gfxreconstruct/descriptor_tracker.hpp"

namespace fgsim::gfxr {

enum class BindPoint : std::uint8_t { Graphics, Compute, RayTracing };

/// The pipelines, descriptor sets, and vertex and index buffers that one command buffer has bound so far.
class BindingState {
public:
    BindingState(const ResourceTracker& resources, const DescriptorTracker& descriptors)
        : resources_(resources), descriptors_(descriptors) {}

    /// Applies a command that binds something. Returns false for any other command.
    bool apply(const Call& call);
    /// Adds to `pass` every resource that the draw or dispatch can access. `pass_number` must be different for each
    /// pass.
    void add_accesses(CapturedPass& pass, std::size_t pass_number, const Call& call, BindPoint point);

private:
    /// What is bound at one pipeline bind point. The keys of the maps are set numbers.
    struct BindPointState {
        CapturedPipeline pipeline;
        std::map<std::uint32_t, const DescriptorSet*> bound;
        std::map<std::uint32_t, DescriptorSet> pushed;
        /// The numbers of the sets whose contents the capture does not show, because they were pushed with a template
        /// or come from a descriptor buffer.
        std::set<std::uint32_t> unknown_sets;
    };

    BindPointState& state_of(CallValue args);
    void bind_sets(CallValue args);
    void push_descriptors(CallValue args);
    void bind_vertex_buffers(CallValue args);
    void add_descriptors(CapturedPass& pass, const BindPointState& point);
    void add_vertex_and_index_buffers(CapturedPass& pass, std::string_view command,
                                      const CapturedPipeline& pipeline) const;

    const ResourceTracker& resources_;
    const DescriptorTracker& descriptors_;
    std::map<BindPoint, BindPointState> bind_points_;
    std::map<std::uint32_t, CapturedRegion> vertex_buffers_;
    std::optional<CapturedRegion> index_buffer_;
    /// The sets that were already added to the pass `pass_number_`. Thousands of draws may share one large set, so each
    /// set is added only once.
    std::set<std::pair<const DescriptorSet*, const SetLayout*>> added_sets_;
    std::size_t pass_number_ = 0;
};

} // namespace fgsim::gfxr
