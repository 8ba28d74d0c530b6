#include "rhi/indexed_plan.hpp"

namespace fgsim::rhi {

const Placement& VerifyInput::placement(ResourceId id) const {
    static const Placement own_memory;
    return plan.resources.has(id) ? plan.resources[id] : own_memory;
}

IndexedPlan::IndexedPlan(const VerifyInput& input) : VerifyInput(input), runs_(input.frame.passes.size()) {
    for (const QueueId queue : device.queues.ids()) {
        const CommandId first(commands_.size());
        IndexedCommand entry{.queue = queue, .submission = first};
        for (const Command& command :
             plan.queues.has(queue) ? std::span(plan.queues[queue]) : std::span<const Command>()) {
            const CommandId id(commands_.size());
            entry.command = &command;
            if (const auto* run = std::get_if<RunPass>(&command.action)) {
                entry.render_pass = run->merge && entry.render_pass.valid() ? entry.render_pass : id;
                runs_[run->pass] = std::min(runs_[run->pass], id);
            } else if (std::holds_alternative<Signal>(command.action) || std::holds_alternative<Wait>(command.action)) {
                entry.submission = id;
            }
            commands_.add(entry);
        }
        lists_.add({first, CommandId(commands_.size())});
    }
}

} // namespace fgsim::rhi
