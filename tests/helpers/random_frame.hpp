#pragma once

#include <fgsim/device.hpp>
#include <fgsim/frame.hpp>

namespace fgsim::test {

struct FrameShape {
    std::uint32_t max_passes = 24;
    std::uint32_t max_resources = 10;
    /// The percentage of resources that are `sharing: exclusive`.
    std::uint32_t exclusive_percent = 0;
    /// Favors passes that could be merged.
    bool mostly_raster = false;
    /// Adds byte ranges, `overlap`, `stages`, `store: store`, and `ray_tracing` and `accel_build` passes.
    bool exact_uses = false;
    /// Adds host passes, `copies` and swapchains.
    bool host_and_copies = false;
    /// With one of D3D12's, the frame keeps to what that API can run, and may have simultaneous-access textures.
    Api api = Api::Generic;
};

/// Generates a frame that has no error. It may use three queues, mips, layers, stencil, history, imports, discards,
/// `after` and `pinned`.
Frame random_frame(std::uint64_t seed, const FrameShape& shape = {});

/// The number of random frames to test. The environment variable FGSIM_SEEDS overrides it.
std::uint64_t seeds(std::uint64_t default_count);

} // namespace fgsim::test
