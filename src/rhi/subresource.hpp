// The tracker for one cell (see cell_walk.cpp). It takes the cell's events in execution order, and finds races,
// hazards, wrong states, wrong contents, and broken split barriers and ownership transfers.
//
// Races and hazards are found as in a vector-clock race detector. The tracker remembers the last write, and each
// queue's last read since then. A read must be ordered after the last write. A write must be ordered after the last
// write and those reads, and then replaces them. Barriers and discards count as writes. Two accesses are ordered if
//
//   - the vector clocks say that a fence separates them (`HappensBefore::fenced`), or
//   - they are on one queue, and either one of them is a barrier, the later one is a discard, or both are attachment
//     uses in one render pass.
//
// An unordered pair is a hazard if it is on one queue, and a race if it is on two.
//
// The state is whatever the last barrier set. The contents are identified by the pass and frame that wrote them, and
// each read compares them with the write that the frame's data flow says it should see.
//
// Example, with no signals or waits:
//
//   event                              queue      compared with    result                      last write afterward
//   b: barrier, undefined to storage   graphics   nothing          the state is storage        b
//   A: pass that writes                graphics   b                ordered, as b is a barrier  A
//   B: pass that modifies              graphics   A                hazard                      B
//   C: pass that modifies              compute    B                race                        C

#pragma once

#include <array>

#include "rhi/contents_tracker.hpp"
#include "support/limits.hpp"

namespace fgsim::rhi {

/// The result of applying events: the faults, and the pairs of accesses that only a fence keeps in order.
struct CellObservations {
    std::vector<Finding> findings;
    std::vector<std::pair<CommandInstance, CommandInstance>> fenced;

    void clear() {
        findings.clear();
        fenced.clear();
    }
};

/// Tracks one copy of one cell: its state, its contents, its owning queue and its last accesses. After a fault it
/// continues as if the plan had been fixed at that point, so that one mistake gives one finding.
class Subresource {
public:
    /// `outcome` says what the cell must hold at the end of each frame.
    Subresource(const IndexedPlan& indexed, const HappensBefore& happens_before, ResourceId id, FinalContents outcome);

    void apply(const CellEvent& event, CellObservations& seen);
    /// Whether the event would find the state and the contents that it expects.
    bool suits(const CellEvent& event) const;
    /// The number of times that D3D12's implicit promotion or decay took the place of a barrier.
    std::uint32_t promotions() const { return promotions_; }

private:
    /// One access, as the check for races and hazards remembers it. Barriers and discards count as writes.
    struct AccessRecord {
        CommandInstance instance;
        CellEventKind kind = CellEventKind::Pass;
        bool writes = false;
        bool attachment = false;
        bool overlap = false;
    };
    void start_frame(std::uint32_t frame);
    void end_frame();
    void run_pass(const CellUse& use);
    void run_barrier(const Barrier& barrier);
    void run_discard();
    void run_host_pass(const CellUse& use);
    void acquire_image();
    void present_image();
    void check_acquired();
    void update_contents(const CellUse& use);
    void evict();
    bool accepts_from(const Barrier& barrier) const;
    void report_state(PlanFault fault, StateSet wanted);

    // subresource_hazards.cpp: races and hazards.
    /// Checks the access against the earlier accesses that it conflicts with, and then records it.
    void order(const AccessRecord& access);
    /// Whether both are attachment accesses of one render pass, which orders them.
    bool in_one_render_pass(const AccessRecord& earlier, const AccessRecord& later) const;
    void order_pair(const AccessRecord& earlier, const AccessRecord& later);

    // subresource_paired_barriers.cpp: split barriers and transfers of ownership.
    /// Ends the pending split barrier or transfer, if there is one. Returns true if `barrier` is its second half. A
    /// null `barrier` stands for any other access, which interrupts the pair.
    bool close_half(const Barrier* barrier);
    /// Reports a second half that has no first half.
    void check_lone_half(const Barrier& barrier);
    /// An exclusive resource loses its contents when another queue uses it without an ownership transfer.
    void follow_owner();

    // subresource_promotion.cpp
    void decay();
    bool promote(StateSet wanted);
    bool is_common(StateSet state) const;
    bool is_promotable(StateSet wanted) const;
    bool is_promoted_by(StateSet from) const;
    bool can_end_in(StateSet wanted) const;
    void check_copy_queue_entry();

    void check_contents(ContentsVersion expected);
    void lose_contents(ContentsLoss loss) { contents_.lose(loss, event_->instance, last_access_, state_); }

    Finding& report(PlanFault fault, CommandInstance other = {});

    bool is_mid_split() const {
        return open_half_.valid() && indexed_->as<Barrier>(open_half_.command)->split == Split::Begin;
    }
    bool on_copy_queue() const { return indexed_->queue_kind(event_->instance.command) == QueueKind::Copy; }
    bool stays_common() const {
        return indexed_->device.rules.common_on_copy_queue && resource_->format && on_copy_queue();
    }

    const IndexedPlan* indexed_;
    const HappensBefore* happens_before_;
    const Resource* resource_;
    ResourceId id_;
    FinalContents outcome_;
    const CellEvent* event_ = nullptr;
    CellObservations* seen_ = nullptr;

    StateSet state_;
    CommandInstance state_set_by_;
    /// After a wrong state is reported, the tracker assumes the missing barrier. This is the state before that
    /// assumption, and is empty otherwise.
    StateSet state_before_guess_;
    /// The claim by which another resource took the memory. It is valid until this resource's next barrier.
    CommandInstance evicted_at_;
    bool uninitialized_ = false;

    ContentsTracker contents_;
    /// For a swapchain image: the presentation engine has it.
    bool is_presented_ = false;
    /// A pass on the GPU has written it since the host last did.
    bool written_by_gpu_ = false;

    /// The last write, and each queue's last read since that write.
    AccessRecord last_write_;
    std::array<AccessRecord, limits::queues + 1> last_reads_; // The host may be one more queue.
    /// For each valid entry of `last_reads_`, that queue's last read since the write that does not say `overlap`.
    std::array<AccessRecord, limits::queues + 1> last_plain_reads_;
    /// The entry of `last_reads_` that the latest render pass replaced.
    AccessRecord read_before_render_pass_;
    CommandInstance last_access_;
    /// The first half of a split barrier or transfer that awaits its second half, and a first half that another access
    /// interrupted.
    CommandInstance open_half_;
    CommandInstance interrupted_half_;

    bool decays_ = false;
    bool promoted_ = false;
    /// The state that the plan's barriers alone would give, with no promotion and no decay.
    StateSet stated_;
    std::uint32_t promotions_ = 0;
};

} // namespace fgsim::rhi
