#pragma once

#include <fgsim/device.hpp>
#include <fgsim/plan.hpp>

#include "yaml/inline_writer.hpp"

namespace fgsim {

/// The entities that the ids of a plan's commands refer to.
struct CommandNames {
    const Frame& frame;
    const Device& device;
    const IdVector<SemaphoreId, Semaphore>& semaphores;

    /// This also knows the host's queue where the device does not list it.
    std::string_view queue(QueueId id) const {
        return device.queues.has(id) ? std::string_view(device.queues[id].name) : "host";
    }
};

/// One command as a map on one line, without its default values.
InlineMap command_map(const Command& command, const CommandNames& names, Syntax syntax);

} // namespace fgsim
