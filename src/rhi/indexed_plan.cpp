#include "rhi/indexed_plan.hpp"

namespace fgsim::rhi {

const Placement& Subject::placement(ResourceId id) const {
    static const Placement own_memory;
    return plan.resources.has(id) ? plan.resources[id] : own_memory;
}

Program::Program(const Subject& subject) : Subject(subject), runs_(subject.frame.passes.size()) {
    for (const QueueId queue : device.queues.ids()) {
        const CommandId first(commands_.size());
        Recorded recorded{.queue = queue, .submission = first};
        for (const Command& command :
             plan.queues.has(queue) ? std::span(plan.queues[queue]) : std::span<const Command>()) {
            const CommandId id(commands_.size());
            recorded.command = &command;
            if (const auto* run = std::get_if<RunPass>(&command.action)) {
                recorded.render_pass = run->merge && recorded.render_pass.valid() ? recorded.render_pass : id;
                runs_[run->pass] = std::min(runs_[run->pass], id);
            } else if (std::holds_alternative<Signal>(command.action) || std::holds_alternative<Wait>(command.action)) {
                recorded.submission = id;
            }
            commands_.add(recorded);
        }
        lists_.add({first, CommandId(commands_.size())});
    }
}

} // namespace fgsim::rhi
