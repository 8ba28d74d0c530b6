#pragma once

#include <bitset>
#include <optional>

#include <fgsim/plan.hpp>

namespace fgsim::reference {

inline constexpr int frame_count = 4;
inline constexpr std::size_t max_nodes = 1024;
using NodeSet = std::bitset<max_nodes>;

/// One command in one frame.
struct Node {
    const Command* command = nullptr;
    QueueId queue;
    int frame = 0;
    /// For a pass, the node that opens its render pass.
    std::size_t render_pass = 0;
    /// The nodes from which any path leads here.
    NodeSet before;
    /// Those from which a path leads here through a signal and a wait.
    NodeSet fenced;

    template <class Action>
    const Action* as() const {
        return std::get_if<Action>(&command->action);
    }
};

/// Every command of every frame, in one order in which they could run, frame by frame.
using Graph = std::vector<Node>;

/// Nothing if some wait never ends.
std::optional<Graph> happens_before(const Plan& plan);

} // namespace fgsim::reference
