#pragma once

#include <set>
#include <string>
#include <vector>

#include "import/gfxreconstruct/call_reader.hpp"
#include "model/resources.hpp"

namespace fgsim::gfxr {

/// A range of an image's subresources, or a whole buffer.
struct CapturedRegion {
    Handle resource = Handle::Null;
    SubresourceBox box;
    auto operator<=>(const CapturedRegion&) const = default;
};

/// One access of a pass to a region.
struct CapturedAccess {
    CapturedRegion region;
    State state = State::Common;
    Access kind = Access::Read;
    bool clears = false;
    /// False after VK_ATTACHMENT_STORE_OP_DONT_CARE.
    bool stored = true;
    auto operator<=>(const CapturedAccess&) const = default;
};

/// The descriptor types through which a shader can access a resource.
enum class DescriptorKind : std::uint8_t { SampledImage, StorageImage, UniformBuffer, TexelBuffer, StorageBuffer };

constexpr bool is_storage(DescriptorKind kind) {
    return kind == DescriptorKind::StorageImage || kind == DescriptorKind::StorageBuffer;
}

/// The access that a descriptor implies. The capture does not show whether a shader writes a storage descriptor, so the
/// access counts as both a read and a write.
inline CapturedAccess descriptor_access(const CapturedRegion& region, DescriptorKind kind, PassType type) {
    if (is_storage(kind)) {
        return {region, State::Storage, Access::Modify};
    }
    const State sampled = type == PassType::Raster ? State::SrvGraphics : State::SrvCompute;
    return {region, kind == DescriptorKind::UniformBuffer ? State::Uniform : sampled};
}

/// A submitted subpass, dispatch or transfer command. Each one becomes a pass of the imported frame.
struct CapturedPass {
    PassType type = PassType::Raster;
    /// The name to use if the pass has no debug label.
    std::string command;
    /// The debug labels around the pass, outermost first.
    std::vector<std::string> labels;
    /// The regions that transition from VK_IMAGE_LAYOUT_UNDEFINED just before the pass, and so lose their contents.
    std::vector<CapturedRegion> discards;
    std::set<CapturedAccess> accesses;
    /// The kinds of the pass's descriptors whose contents the capture does not show.
    std::set<DescriptorKind> unknown_descriptors;
};

/// Everything that was submitted to the queues between two presents.
struct CapturedFrame {
    std::vector<CapturedPass> passes;
    std::vector<Handle> presented;
    std::set<Handle> queues;
    /// The names of the commands whose accesses the importer does not track.
    std::set<std::string> untracked_commands;
    std::size_t submits = 0;
    std::size_t barrier_calls = 0;
    std::size_t barriers = 0;
};

} // namespace fgsim::gfxr
