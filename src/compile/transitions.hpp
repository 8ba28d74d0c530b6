#pragma once

#include "compile/steps.hpp"

namespace fgsim::compiler {

/// A barrier on one cell.
struct CellBarrier {
    Spot spot;
    CellId cell;
    bool previous = false;
    StateSet from;
    StateSet to;
    QueueId release;
    QueueId acquire;
    /// It starts the cell's life, and the pass after it neither clears the cell nor copies to it.
    bool leaves_uninitialized = false;
    /// It stands for a discard.
    bool is_discard = false;
    /// Orders the barriers of one hand-over.
    std::uint8_t hop = 0;
    /// The last task to use the cell before it and the first after it, in the same frame. It may move between them.
    Position after;
    Position before;
    CommandReason reason;
};

/// A task's use of a cell, or a barrier on it.
struct Touch {
    Spot spot;
    bool is_barrier = false;
    bool writes = false;
    /// What the passes next to it on its own queue must be kept from. A discard follows them anyway, and so does what
    /// comes after a barrier within a render pass.
    bool starts_writing = false;
    bool ends_writing = false;
    /// It is on last frame's copy, and so happens a frame later in that copy's life.
    bool previous = false;
    StateSet entry;
    StateSet exit;
    PassId first_pass;
    PassId last_pass;
};

struct Transitions {
    std::vector<CellBarrier> barriers;
    /// In the order that they must happen.
    JaggedArray<CellId, Touch> touches;
    /// The state that each history resource is handed to the next frame in.
    std::vector<std::pair<ResourceId, StateSet>> history_states;

    std::vector<Spot> spots_alone() const;
};

/// Finds every change of state or owner, and a queue and a place for it.
Transitions find_transitions(const Job& job, const Tasks& tasks, const Schedule& schedule);

} // namespace fgsim::compiler
