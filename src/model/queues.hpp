#pragma once

#include <string_view>

#include <fgsim/device.hpp>

namespace fgsim {

/// Returns an invalid id if the device has no queue of that name.
QueueId queue_named(const Device& device, std::string_view name);

/// The least capable queue that can do all that `kind` can, or the first of several. Returns an invalid id if there is
/// none.
QueueId queue_of_kind(const Device& device, QueueKind kind);

/// Whether a queue of kind `offered` can run work that needs kind `needed`.
constexpr bool can_run(QueueKind offered, QueueKind needed) {
    return offered == QueueKind::Host || needed == QueueKind::Host ? offered == needed : offered >= needed;
}

/// Adds the queue that `host_queue` names, unless the device lists it already. The pipeline does this only for frames
/// and plans that use the host, so that the reports of others do not show it.
void add_host_queue(Device& device);

bool same_family(const Device& device, QueueId left, QueueId right);

inline QueueId main_queue(const Device& device) {
    return queue_of_kind(device, QueueKind::Graphics);
}

} // namespace fgsim
