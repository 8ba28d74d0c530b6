#pragma once

#include <array>

#include "rhi/findings.hpp"
#include "support/limits.hpp"

namespace fgsim::rhi {

/// Something that happens to one copy of a cell.
struct Event {
    enum class Kind : std::uint8_t { Pass, Barrier, Discard, Eviction, FrameEnd };
    Kind kind = Kind::Pass;
    bool previous = false;
    Moment moment;
    const CellUse* use = nullptr;
    const Barrier* barrier = nullptr;
    /// The resource that evicts it.
    ResourceId neighbor;
};

/// What a replay finds, and the fences that it depends on.
struct Observations {
    std::vector<Finding> findings;
    std::vector<std::pair<Moment, Moment>> fenced;

    void clear() {
        findings.clear();
        fenced.clear();
    }
};

/// One copy of one cell as the GPU would see it: its state, its contents, its owner and who touched it last.
/// After a fault it carries on as if the plan had been mended there.
class Subresource {
public:
    /// `outcome` is what the frame leaves in the cell.
    Subresource(const Program& program, const Timeline& timeline, ResourceId id, FinalContents outcome);

    void apply(const Event& event, Observations& seen);
    /// Whether the event would find the state and the contents that it expects.
    bool suits(const Event& event) const;
    /// How often a state was reached by promotion in place of a barrier.
    std::uint32_t promotions() const { return promotions_; }

private:
    struct Touch {
        Moment moment;
        Event::Kind kind = Event::Kind::Pass;
        bool writes = false;
        bool attachment = false;
    };
    enum class Loss : std::uint8_t { Replaced, Evicted, CrossedQueues };

    void start_frame(std::uint32_t frame);
    void end_frame();
    void run_pass(const CellUse& use);
    void run_barrier(const Barrier& barrier);
    void run_discard();
    void evict();
    bool accepts_from(const Barrier& barrier) const;
    void report_state(Fault fault, StateSet wanted);

    // subresource_order.cpp
    void order(const Touch& touch);
    void order_pair(const Touch& earlier, const Touch& later);

    // subresource_halves.cpp: split barriers and transfers of ownership.
    /// True if the barrier was the second half of the open one.
    bool close_half(const Barrier* barrier);
    void check_lone_half(const Barrier& barrier);
    void follow_owner();

    // subresource_promotion.cpp
    void decay();
    bool promote(StateSet wanted);
    bool is_common(StateSet state) const;
    bool is_promotable(StateSet wanted) const;
    bool is_promoted_by(StateSet from) const;
    bool can_end_in(StateSet wanted) const;
    void check_copy_queue_entry();

    // subresource_contents.cpp
    Version expected_by(const Event& event) const;
    void check_contents(Version expected);
    void lose_contents(Loss loss);

    Finding& report(Fault fault, Moment other = {});

    bool is_mid_split() const {
        return open_half_.valid() && program_->as<Barrier>(open_half_.command)->split == Split::Begin;
    }
    bool on_copy_queue() const { return program_->queue_kind(event_->moment.command) == QueueKind::Copy; }
    bool stays_common() const {
        return program_->device.rules.common_on_copy_queue && resource_->format && on_copy_queue();
    }
    bool frames_overlap() const { return initial_state(*resource_) == final_state(*resource_); }

    const Program* program_;
    const Timeline* timeline_;
    const Resource* resource_;
    ResourceId id_;
    FinalContents outcome_;
    const Event* event_ = nullptr;
    Observations* seen_ = nullptr;

    StateSet state_;
    Moment state_set_by_;
    /// The state before a missing barrier was assumed; empty unless one was.
    StateSet state_before_guess_;
    /// The claim that took the memory, until this resource claims it back.
    Moment evicted_at_;
    ResourceId evicted_by_;
    bool uninitialized_ = false;

    std::optional<Version> contents_;
    Moment contents_set_by_;
    Loss loss_ = Loss::Replaced;
    /// What was lost, who had touched it last, and in which state.
    Version lost_contents_;
    Moment lost_from_;
    StateSet state_at_loss_;

    Touch last_write_;
    std::array<Touch, limits::queues> last_reads_;
    Moment last_touch_;
    /// The first half of a split barrier or of a transfer, and one that a use cut short.
    Moment open_half_;
    Moment interrupted_half_;

    bool decays_ = false;
    bool promoted_ = false;
    /// The state if there were no promotion and no decay.
    StateSet stated_;
    std::uint32_t promotions_ = 0;
};

} // namespace fgsim::rhi
