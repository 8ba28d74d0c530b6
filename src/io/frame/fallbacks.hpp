#pragma once

#include "io/frame/frame_read_context.hpp"

namespace fgsim {

/// Reads each use's `fallback`, and puts it in place of a resource whose producer is off.
class Fallbacks {
public:
    explicit Fallbacks(FrameReadContext& reading) : reading_(reading) {}

    /// For a use of the pass that is being read, the frame's last. `use.location` tells it from the pass's others.
    void read(const Entry& fallback, const Use& use);
    /// All passes must be read by now.
    void resolve();

private:
    struct Fallback {
        PassId pass;
        Use use;
        /// Invalid where the read is to be left out.
        ResourceId substitute;
    };

    void replace(const Fallback& fallback);

    FrameReadContext& reading_;
    std::vector<Fallback> fallbacks_;
};

} // namespace fgsim
