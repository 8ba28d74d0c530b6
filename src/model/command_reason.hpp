#pragma once

#include <fgsim/ids.hpp>

namespace fgsim {

enum class CommandCause : std::uint8_t {
    /// Passes and signals need no reason.
    None,
    /// `later` is the first to use the resource, or to use it since its contents stopped mattering.
    FirstUse,
    /// `later` needs another state than `earlier` left.
    Transition,
    /// The state stays, but one of the two passes writes.
    Hazard,
    /// The resource must end the frame in its export state, or ready for the next frame's `previous` reads.
    EndOfFrame,
    Ownership,
    /// A discard: the device wants it before `later` uses a target that has taken over shared memory.
    Initialize,
    /// A discard: nothing reads what `earlier` leaves in the attachment.
    NotStored,
    /// A wait: both passes, or barriers made for them, touch the resource.
    SharedResource,
    /// A wait: `later` is listed after `earlier`.
    After,
    /// A wait: the resource takes memory that another held.
    SharedMemory,
};

/// Why a command is in a plan. A pass is invalid where the start or the end of the frame stands in its place.
struct CommandReason {
    CommandCause why = CommandCause::None;
    ResourceId resource;
    PassId earlier;
    PassId later;
};

} // namespace fgsim
