#pragma once

#include "io/frame/frame_read_context.hpp"

namespace fgsim {

/// Reads each use's `fallback`, and substitutes it for the use's resource if the producer of that resource is disabled.
class Fallbacks {
public:
    explicit Fallbacks(FrameReadContext& context) : context_(context) {}

    /// `use` must belong to the frame's last pass, which is being read. Its location identifies it within that pass.
    void read(const Entry& fallback, const Use& use);
    /// Applies the fallbacks. Call it after all passes have been read.
    void resolve();

private:
    struct Fallback {
        PassId pass;
        Use use;
        /// The resource to read instead. An invalid id means that the read is dropped.
        ResourceId substitute;
    };

    void replace(const Fallback& fallback);

    FrameReadContext& context_;
    std::vector<Fallback> fallbacks_;
};

} // namespace fgsim
