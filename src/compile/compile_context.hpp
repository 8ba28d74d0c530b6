#pragma once

#include <fgsim/options.hpp>

#include "analysis/dependencies.hpp"
#include "compile/compile.hpp"
#include "model/queues.hpp"

namespace fgsim::compiler {

/// What every stage may read.
struct Job {
    const Frame& frame;
    const Analysis& analysis;
    const PassSet& running;
    const Dependencies& dependencies;
    const Device& device;
    const CompileOptions& options;
    const FrameTime& frame_time;

    bool takes_heap_memory(ResourceId id) const { return fgsim::takes_heap_memory(frame.resources[id]); }
    QueueId requested_queue(PassId pass) const {
        const QueueId asked = analysis.passes[pass].queue;
        return asked.valid() && !options.single_queue ? asked : main_queue(device);
    }
    Bytes bytes(ResourceId id) const { return analysis.resources[id].bytes; }
};

} // namespace fgsim::compiler
