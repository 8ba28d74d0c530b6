#pragma once

#include <string_view>

#include <fgsim/device.hpp>

namespace fgsim {

/// Returns an invalid id if the device has no queue of that name.
QueueId queue_named(const Device& device, std::string_view name);

/// The least capable queue that can do all that `kind` can, or the first of several. Returns an invalid id if there is
/// none.
QueueId queue_of_kind(const Device& device, QueueKind kind);

inline QueueId main_queue(const Device& device) {
    return queue_of_kind(device, QueueKind::Graphics);
}

} // namespace fgsim
