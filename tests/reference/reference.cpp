#include "reference/rules.hpp"

namespace fgsim::reference {

BrokenRules broken_rules(const Frame& frame, const Plan& plan, const Device& device, CulledOrder culled) {
    Verification verification{frame, plan, device, culled, data_flow_of(frame), {}};
    check_commands(verification);
    const std::optional<Graph> graph = happens_before(plan);
    verification.require(graph.has_value(), Code::Deadlock);
    if (graph) {
        check_ordering(verification, *graph, run_commands(verification, *graph));
    }
    return verification.broken;
}

} // namespace fgsim::reference
