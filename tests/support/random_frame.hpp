#pragma once

#include <fgsim/frame.hpp>

namespace fgsim::test {

struct FrameShape {
    std::uint32_t max_passes = 24;
    std::uint32_t max_resources = 10;
    /// How many resources in a hundred are `sharing: exclusive`.
    std::uint32_t exclusive_percent = 0;
    /// Favours passes that could be merged.
    bool mostly_raster = false;
};

/// A frame with no error, on three queues, with mips, layers, stencil, history, imports, discards and `after`.
Frame random_frame(std::uint64_t seed, const FrameShape& shape = {});

} // namespace fgsim::test
