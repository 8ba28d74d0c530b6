#include "timing/barrier_costs.hpp"

#include <set>

#include "model/plan_queries.hpp"

namespace fgsim {

std::vector<Duration> barrier_costs(std::span<const Command> commands, const DeviceCosts& costs) {
    std::vector<Duration> result(commands.size());
    std::set<ResourceId> begun_since_last_pass;
    bool drained = false;
    for (std::size_t index = 0; index < commands.size(); ++index) {
        const auto* barrier = std::get_if<Barrier>(&commands[index].action);
        if (barrier == nullptr) {
            if (std::holds_alternative<RunPass>(commands[index].action)) {
                begun_since_last_pass.clear();
            }
            continue;
        }
        drained = drained && !starts_barrier_batch(commands, index);
        if (barrier->split == Split::Begin) {
            begun_since_last_pass.insert(barrier->resource);
            result[index] = costs.split_barrier.value_or(Duration());
        } else if (barrier->split == Split::End && costs.split_barrier &&
                   !begun_since_last_pass.contains(barrier->resource)) {
            result[index] = *costs.split_barrier;
        } else {
            result[index] = costs.barrier + (std::exchange(drained, true) ? Duration() : costs.barrier_batch);
        }
    }
    return result;
}

} // namespace fgsim
