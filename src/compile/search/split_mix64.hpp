#pragma once

#include <cstddef>
#include <cstdint>

namespace fgsim::compiler {

/// The SplitMix64 pseudorandom generator, with a fixed seed. Unlike the standard library's distributions, it gives the
/// same numbers on every platform, so plans are reproducible.
class SplitMix64 {
public:
    /// Returns a number from 0 to `limit` - 1.
    std::uint32_t below(std::size_t limit) {
        std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
        bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
        bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
        return static_cast<std::uint32_t>((((bits ^ (bits >> 31U)) >> 32U) * limit) >> 32U);
    }

private:
    std::uint64_t state_ = 0;
};

} // namespace fgsim::compiler
