#pragma once

#include <set>
#include <string>
#include <vector>

#include "import/gfxreconstruct/calls.hpp"
#include "model/resources.hpp"

namespace fgsim::gfxr {

/// Part of an image, or a buffer.
struct Region {
    Handle object = Handle::Null;
    SubresourceBox box;
    auto operator<=>(const Region&) const = default;
};

struct Touch {
    Region region;
    State state = State::Common;
    Access access = Access::Read;
    bool clears = false;
    /// False after VK_ATTACHMENT_STORE_OP_DONT_CARE.
    bool stored = true;
    auto operator<=>(const Touch&) const = default;
};

/// The ways in which a shader reaches a resource.
enum class Binding : std::uint8_t { SampledImage, StorageImage, UniformBuffer, TexelBuffer, StorageBuffer };

constexpr bool is_storage(Binding binding) {
    return binding == Binding::StorageImage || binding == Binding::StorageBuffer;
}

inline Touch shader_touch(const Region& region, Binding binding, PassType type) {
    if (is_storage(binding)) {
        return {region, State::Storage, Access::Modify};
    }
    const State sampled = type == PassType::Raster ? State::SrvGraphics : State::SrvCompute;
    return {region, binding == Binding::UniformBuffer ? State::Uniform : sampled};
}

/// A subpass, a dispatch or a transfer, as it was submitted.
struct Work {
    PassType type = PassType::Raster;
    /// Its name where it has no label.
    std::string command;
    /// From the outermost.
    std::vector<std::string> labels;
    /// What leaves VK_IMAGE_LAYOUT_UNDEFINED just before it, and so has no contents.
    std::vector<Region> discards;
    std::set<Touch> touches;
    /// The kinds of its descriptors whose contents the capture lacks.
    std::set<Binding> unseen;
};

/// What the queues were given between two presents.
struct Activity {
    std::vector<Work> works;
    std::vector<Handle> presented;
    std::set<Handle> queues;
    /// Commands that use resources in ways that are not followed.
    std::set<std::string> unfollowed;
    std::size_t submits = 0;
    std::size_t barrier_calls = 0;
    std::size_t barriers = 0;
};

} // namespace fgsim::gfxr
