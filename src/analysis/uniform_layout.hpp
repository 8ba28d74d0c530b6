#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <fgsim/frame.hpp>

namespace fgsim {

struct ConstantOffset {
    Bytes offset = 0;
    /// Up to its last byte, so with the gaps between its elements or columns.
    Bytes size = 0;
    /// Those gaps, and the one up to the next constant or the end of the buffer.
    Bytes padding = 0;
};

/// A pass's constants under HLSL's constant-buffer packing.
struct UniformLayout {
    PassId pass;
    /// One for each constant.
    std::vector<ConstantOffset> places;
    Bytes size = 0;
    Bytes padding = 0;
    /// The least size of any order and, where that is below `size`, an order that has it.
    Bytes smallest_size = 0;
    std::vector<std::size_t> better_order;
};

UniformLayout pack_constants(PassId pass, std::span<const Constant> constants);

} // namespace fgsim
