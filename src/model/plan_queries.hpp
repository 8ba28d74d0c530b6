#pragma once

#include <span>

#include <fgsim/plan.hpp>

namespace fgsim {

/// Whether the barrier at `index` is the first of a batch, which is a run of adjacent barriers.
inline bool starts_barrier_batch(std::span<const Command> commands, std::size_t index) {
    return index == 0 || !std::holds_alternative<Barrier>(commands[index - 1].action);
}

/// Whether the command at `index` is the first of a submission. A graphics API waits only before a submission and
/// signals only after one, so a submission is some waits, then work, then some signals.
inline bool starts_submission(std::span<const Command> commands, std::size_t index) {
    const auto is_wait = [commands](std::size_t at) { return std::holds_alternative<Wait>(commands[at].action); };
    const auto is_signal = [commands](std::size_t at) { return std::holds_alternative<Signal>(commands[at].action); };
    return index == 0 || (is_wait(index) && !is_wait(index - 1)) || (is_signal(index - 1) && !is_signal(index));
}

inline Bytes heap_bytes(const Plan& plan) {
    Bytes bytes = 0;
    for (const Heap& heap : plan.heaps) {
        bytes += heap.bytes;
    }
    return bytes;
}

} // namespace fgsim
