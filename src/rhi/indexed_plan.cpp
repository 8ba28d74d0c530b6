#include "rhi/indexed_plan.hpp"

#include "model/plan_queries.hpp"

namespace fgsim::rhi {

const Placement& VerifyInput::placement(ResourceId id) const {
    static const Placement own_memory;
    return plan.resources.has(id) ? plan.resources[id] : own_memory;
}

IndexedPlan::IndexedPlan(const VerifyInput& input) : VerifyInput(input), runs_(input.frame.passes.size()) {
    for (const QueueId queue : device.queues.ids()) {
        const CommandId first(commands_.size());
        const auto commands = plan.queues.has(queue) ? std::span(plan.queues[queue]) : std::span<const Command>();
        IndexedCommand entry{.queue = queue};
        for (std::size_t index = 0; index < commands.size(); ++index) {
            const CommandId id(commands_.size());
            entry.command = &commands[index];
            entry.submission = starts_submission(commands, index) ? id : entry.submission;
            if (const auto* run = commands[index].as<RunPass>()) {
                entry.render_pass = run->merge && entry.render_pass.valid() ? entry.render_pass : id;
                runs_[run->pass] = std::min(runs_[run->pass], id);
            }
            commands_.add(entry);
        }
        lists_.add({first, CommandId(commands_.size())});
    }
}

} // namespace fgsim::rhi
