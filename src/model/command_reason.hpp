#pragma once

#include <fgsim/ids.hpp>

namespace fgsim {

enum class CommandCause : std::uint8_t {
    /// Passes and signals need no reason.
    None,
    /// `later` is the first to use the resource, or to use it since its contents stopped mattering.
    FirstUse,
    /// `later` needs a different state from the one that `earlier` left.
    Transition,
    /// The state does not change, but one of the two passes writes.
    Hazard,
    /// The resource must end the frame in its export state, or ready for the next frame's `previous` reads.
    EndOfFrame,
    Ownership,
    /// A discard that the device requires before `later` uses a target in aliased memory.
    Initialize,
    /// A discard: nothing reads what `earlier` leaves in the attachment.
    NotStored,
    /// A wait: both passes, or barriers made for them, touch the resource.
    SharedResource,
    /// A wait: `later` is listed after `earlier`.
    After,
    /// A wait: the resource reuses the memory of another.
    SharedMemory,
};

/// Why the compiler put a command in a plan. An invalid `earlier` means the start of the frame, and an invalid `later`
/// its end.
struct CommandReason {
    CommandCause why = CommandCause::None;
    ResourceId resource;
    PassId earlier;
    PassId later;
};

} // namespace fgsim
