#pragma once

#include <span>

#include <fgsim/plan.hpp>

namespace fgsim {

/// Whether the barrier at `index` is the first of those that stand next to each other.
inline bool starts_barrier_batch(std::span<const Command> commands, std::size_t index) {
    return index == 0 || !std::holds_alternative<Barrier>(commands[index - 1].action);
}

inline Bytes heap_bytes(const Plan& plan) {
    Bytes bytes = 0;
    for (const Heap& heap : plan.heaps) {
        bytes += heap.bytes;
    }
    return bytes;
}

} // namespace fgsim
