#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <fgsim/frame.hpp>

namespace fgsim {

struct ConstantOffset {
    Bytes offset = 0;
    /// The size up to the constant's last byte, including the gaps between its elements or columns.
    Bytes size = 0;
    /// The gaps within the constant, plus the gap up to the next constant or the end of the buffer.
    Bytes padding = 0;
};

/// A pass's constants under HLSL's constant-buffer packing.
struct UniformLayout {
    PassId pass;
    /// One entry for each constant, in the order of declaration.
    std::vector<ConstantOffset> places;
    Bytes size = 0;
    Bytes padding = 0;
    /// The smallest size that any order gives. If it is below `size`, `better_order` is an order that gives it.
    Bytes smallest_size = 0;
    std::vector<std::size_t> better_order;
};

UniformLayout pack_constants(PassId pass, std::span<const Constant> constants);

} // namespace fgsim
