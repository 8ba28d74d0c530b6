#pragma once

#include <string>

#include <fgsim/frame.hpp>

namespace fgsim {

/// Why `pass` does not share a render pass with `other`.
struct MergeRefusal {
    enum class Cause : std::uint8_t {
        /// No earlier pass uses its attachments. `other` is invalid.
        NoSharedAttachment,
        NotRaster,
        OtherQueue,
        OtherArea,
        /// They share `resource`, and one of them uses it as something other than an attachment.
        NotAttachment,
        OtherDepthTarget,
        TooManyAttachments,
        /// `between` must run after one and before the other.
        Dependency,
        /// `between` is listed between them, and the order is the declared one.
        DeclaredOrder,
        /// The search for a pass that must run between them was cut short.
        TooFarApart,
    };
    Cause why = Cause::NoSharedAttachment;
    PassId pass;
    PassId other;
    ResourceId resource;
    PassId between;
};

/// The reason as a clause: "'Fog' and 'Base' render at different sizes or sample counts".
std::string describe(const Frame& frame, const MergeRefusal& refusal);

} // namespace fgsim
