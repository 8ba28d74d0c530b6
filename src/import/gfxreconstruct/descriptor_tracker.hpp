#pragma once

#include "import/gfxreconstruct/resource_tracker.hpp"

namespace fgsim::gfxr {

struct LayoutBinding {
    /// Empty for the descriptor types that the importer ignores, such as samplers and input attachments.
    std::optional<DescriptorKind> kind;
    std::uint32_t count = 0;
};
/// A VkDescriptorSetLayout, by binding number.
using SetLayout = std::map<std::uint32_t, LayoutBinding>;
using PipelineLayout = std::vector<std::shared_ptr<const SetLayout>>;

/// The parts of a VkPipeline that decide which of the bound resources a draw or dispatch can access.
struct CapturedPipeline {
    /// If this is empty, every bound descriptor set counts as used.
    std::optional<PipelineLayout> layout;
    /// If this is empty, every bound vertex buffer counts as used.
    std::optional<std::set<std::uint32_t>> vertex_bindings;
};

struct Descriptor {
    DescriptorKind kind = DescriptorKind::SampledImage;
    /// The view or buffer that the descriptor refers to. It may be destroyed before the set is.
    Handle source = Handle::Null;
    CapturedRegion region;
};

/// The current contents of a VkDescriptorSet, or of a set of push descriptors.
struct DescriptorSet {
    /// A binding number and an array element.
    using Slot = std::pair<std::uint32_t, std::uint32_t>;

    std::shared_ptr<const SetLayout> layout;
    std::map<Slot, Descriptor> slots;
    /// The set was filled in a way that the capture does not show, such as with an update template.
    bool contents_unknown = false;

    void write(CallValue update, const ResourceTracker& resources);
    /// Adds an access to `pass` for each descriptor whose binding is in `used`, the pipeline's layout for this set.
    void add_accesses(CapturedPass& pass, const SetLayout& used, const ResourceTracker& resources) const;
};

/// Tracks the capture's descriptor sets, layouts and pipelines.
class DescriptorTracker {
public:
    /// Applies a call that concerns one of these objects, and ignores any other.
    void apply(const Call& call, const ResourceTracker& resources);

    const DescriptorSet& set(CallValue handle) const { return lookup(sets_, handle); }
    const CapturedPipeline& pipeline(CallValue handle) const { return lookup(pipelines_, handle); }
    std::shared_ptr<const SetLayout> set_layout(CallValue pipeline_layout, CallValue index) const;

private:
    void add_pipeline_layout(CallValue args);
    void add_pipelines(CallValue args);
    void allocate_sets(CallValue args);
    void copy_descriptors(CallValue update);

    std::map<Handle, std::shared_ptr<const SetLayout>> set_layouts_;
    std::map<Handle, PipelineLayout> layouts_;
    std::map<Handle, CapturedPipeline> pipelines_;
    std::map<Handle, DescriptorSet> sets_;
    std::map<Handle, std::set<Handle>> pools_;
};

} // namespace fgsim::gfxr
