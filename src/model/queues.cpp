#include "model/queues.hpp"

namespace fgsim {

QueueId queue_named(const Device& device, std::string_view name) {
    for (const QueueId id : device.queues.ids()) {
        if (device.queues[id].name == name) {
            return id;
        }
    }
    return {};
}

QueueId queue_of_kind(const Device& device, QueueKind kind) {
    QueueId best;
    for (const QueueId id : device.queues.ids()) {
        const QueueKind offered = device.queues[id].kind;
        if (can_run(offered, kind) && (!best.valid() || offered < device.queues[best].kind)) {
            best = id;
        }
    }
    return best;
}

QueueId host_queue(const Device& device) {
    if (const QueueId listed = queue_of_kind(device, QueueKind::Host); listed.valid()) {
        return listed;
    }
    return queue_named(device, "host").valid() ? QueueId() : QueueId(device.queues.size());
}

void add_host_queue(Device& device) {
    if (host_queue(device) == QueueId(device.queues.size())) {
        device.queues.add({.name = "host", .kind = QueueKind::Host, .contends = false});
    }
}

bool same_family(const Device& device, QueueId left, QueueId right) {
    return left == right || (device.queues[left].family && device.queues[left].family == device.queues[right].family);
}

} // namespace fgsim
