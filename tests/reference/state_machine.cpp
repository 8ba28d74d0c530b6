#include "model/resources.hpp"
#include "model/states.hpp"
#include "reference/rules.hpp"

namespace fgsim::reference {
namespace {

/// A pass's write in one frame. An invalid pass stands for the contents that the subresource started with.
struct Write {
    PassId pass;
    int frame = 0;
    bool operator==(const Write&) const = default;
};

struct SubresourceStatus {
    StateSet state = State::Undefined;
    std::optional<Write> contents;
    /// The queue that last used the subresource, and whether exclusive contents reached it with no ownership transfer.
    QueueId owner;
    bool missed_transfer = false;
    /// The first half of a split barrier or of a transfer, until the second half runs.
    const Node* begun = nullptr;
    const Node* released = nullptr;
    /// Whether another resource has taken the memory since this one's last barrier from `undefined`.
    bool evicted = false;
};

/// Executes the graph's commands one by one, and tracks the state, contents and owner of every subresource.
class StateMachine {
public:
    StateMachine(Verification& verification, const Graph& graph)
        : verification_(verification), frame_(verification.frame), graph_(graph) {}

    EventsBySubresource run() {
        for (; frame_index_ < frame_count; ++frame_index_) {
            for_each_subresource(&StateMachine::begin_frame);
            for (; node_ < graph_.size() && node().frame == frame_index_; ++node_) {
                std::visit([this](const auto& action) { execute(action); }, node().command->action);
            }
            for_each_subresource(&StateMachine::end_frame);
        }
        return std::move(events_);
    }

private:
    const Node& node() const { return graph_[node_]; }

    void for_each_subresource(void (StateMachine::*step)(const Subresource&, const Resource&)) {
        for (const ResourceId id : frame_.resources.ids()) {
            for (const Subresource& subresource : subresources(frame_, id, {}, verification_.flow.cuts)) {
                (this->*step)(subresource, frame_.resources[id]);
            }
        }
    }

    SubresourceCopy copy_of(const Subresource& subresource, bool previous = false) const {
        const Resource& resource = frame_.resources[subresource.resource];
        if (resource.history) {
            return {subresource, (frame_index_ + (previous ? 1 : 0)) % 2};
        }
        return {subresource, initial_state(resource) == final_state(resource) ? 0 : frame_index_};
    }

    void begin_frame(const Subresource& subresource, const Resource& resource) {
        SubresourceStatus& status = cells_[copy_of(subresource)];
        if (is_external(resource)) {
            status.state = initial_state(resource);
            status.contents = status.state == State::Undefined ? std::nullopt : std::optional(Write{{}, frame_index_});
        } else if (frame_index_ == 0) {
            const auto& placements = verification_.plan.resources;
            status.state = placements.has(subresource.resource)
                               ? placements[subresource.resource].state.value_or(State::Undefined)
                               : State::Undefined;
            if (resource.history) {
                cells_[copy_of(subresource, true)] = {
                    .state = status.state, .contents = Write{verification_.flow.last_writer(subresource), -1}};
            }
        }
    }

    void end_frame(const Subresource& subresource, const Resource& resource) {
        const SubresourceStatus& status = cells_[copy_of(subresource)];
        verification_.require(status.begun == nullptr && cells_[copy_of(subresource, true)].begun == nullptr,
                              Code::BadSplit);
        verification_.require(status.released == nullptr || initial_state(resource) == final_state(resource),
                              Code::Ownership);
        if (!is_external(resource) || final_state(resource) == State::Undefined) {
            return;
        }
        verification_.require(status.state == final_state(resource), Code::FinalState);
        const PassId writer = verification_.flow.last_writer(subresource);
        if (!verification_.flow.discarded.contains(subresource) &&
            (writer.valid() || initial_state(resource) != State::Undefined)) {
            read(status, {writer, frame_index_});
        }
    }

    void read(const SubresourceStatus& status, Write expected) {
        verification_.require(status.contents == expected, Code::WrongContents);
        verification_.require(!status.missed_transfer, Code::Ownership);
        verification_.require(status.contents || !status.evicted, Code::AliasOverlap);
    }

    static void replace_contents(SubresourceStatus& status, std::optional<Write> contents) {
        status.contents = contents;
        status.missed_transfer = false;
    }

    SubresourceStatus& use(const Subresource& subresource, bool previous, AccessEvent event) {
        event.node = node_;
        events_[copy_of(subresource, previous)].push_back(event);
        SubresourceStatus& status = cells_[copy_of(subresource, previous)];
        const auto* barrier = node().as<Barrier>();
        verification_.require(status.begun == nullptr || (barrier != nullptr && barrier->split == Split::End),
                              Code::BadSplit);
        if (barrier != nullptr && barrier->acquire.valid()) {
            return status;
        }
        const bool moved = status.owner.valid() && status.owner != node().queue;
        if (status.released != nullptr && node().as<Discard>() == nullptr) {
            // After a release with no acquire the state is unknown, so only a barrier from `undefined` may follow.
            verification_.require(barrier != nullptr && barrier->from == State::Undefined, Code::Ownership);
            status.released = nullptr;
        }
        status.missed_transfer |= moved && frame_.resources[subresource.resource].sharing == Sharing::Exclusive;
        status.owner = node().queue;
        return status;
    }

    void claim(ResourceId resource) {
        for (auto& [other, status] : cells_) {
            if (share_memory(verification_, resource, other.subresource.resource)) {
                verification_.require(status.begun == nullptr, Code::BadSplit);
                status = {.begun = status.begun, .evicted = true};
            }
        }
    }

    void require_state(const SubresourceStatus& status, bool holds) {
        verification_.require(holds, Code::StateMismatch);
        verification_.require(holds || !status.evicted, Code::AliasOverlap);
    }

    void execute(const RunPass& run) {
        for (const auto& [key, access] : verification_.flow.accesses[run.pass]) {
            const bool attachment = attachment_states.includes(access.states);
            SubresourceStatus& status =
                use(key.subresource, key.previous,
                    {.writes = access.writes || access.stores, .attachment = attachment, .overlap = access.overlap});
            require_state(status, status.state.includes(access.states));
            if (access.reads) {
                read(status, key.previous ? Write{verification_.flow.last_writer(key.subresource), frame_index_ - 1}
                                          : Write{access.source, frame_index_});
            }
            if (access.writes) {
                replace_contents(status, Write{run.pass, frame_index_});
            }
            if (access.discards) {
                replace_contents(use(key.subresource, key.previous, {.discard = true, .attachment = attachment}),
                                 std::nullopt);
            }
        }
    }

    void execute(const Discard& discard) {
        claim(discard.resource);
        for (const Subresource& subresource :
             subresources(frame_, discard.resource, discard.range, verification_.flow.cuts)) {
            replace_contents(use(subresource, discard.previous, {.discard = true}), std::nullopt);
        }
    }

    void execute(const Barrier& barrier) {
        if (barrier.from == State::Undefined && barrier.split != Split::End && !barrier.acquire.valid()) {
            claim(barrier.resource);
        }
        for (const Subresource& subresource :
             subresources(frame_, barrier.resource, barrier.range, verification_.flow.cuts)) {
            SubresourceStatus& status = use(subresource, barrier.previous, {.barrier = true});
            if (barrier.split == Split::End) {
                const Node* begun = std::exchange(status.begun, nullptr);
                verification_.require(begun != nullptr && begun->queue == node().queue &&
                                          same_states(*begun->as<Barrier>(), barrier),
                                      Code::BadSplit);
            } else if (barrier.acquire.valid()) {
                acquire(status, barrier);
            } else {
                leave_state(status, barrier);
            }
            status.state = barrier.to;
        }
    }

    void leave_state(SubresourceStatus& status, const Barrier& barrier) {
        if (barrier.from == State::Undefined) {
            replace_contents(status, std::nullopt);
            status.evicted = false;
        } else {
            require_state(status, status.state == barrier.from);
        }
        status.begun = barrier.split == Split::Begin ? &node() : nullptr;
        status.released = barrier.release.valid() ? &node() : nullptr;
    }

    void acquire(SubresourceStatus& status, const Barrier& barrier) {
        const Node* released = std::exchange(status.released, nullptr);
        // An acquire in the first frame may pair with a release in the frame before, which is not simulated.
        const bool released_before_first_frame =
            frame_index_ == 0 && !status.owner.valid() && status.state != State::Undefined;
        status.owner = node().queue;
        verification_.require(!status.evicted, Code::AliasOverlap);
        verification_.require(released != nullptr || released_before_first_frame, Code::Ownership);
        if (released == nullptr) {
            require_state(status, status.state == barrier.from || status.state == barrier.to);
        } else {
            const Barrier& release = *released->as<Barrier>();
            const Resource& resource = frame_.resources[barrier.resource];
            verification_.require(released->queue == barrier.acquire && release.release == node().queue &&
                                      same_states(release, barrier) &&
                                      box_of(resource, release.range) == box_of(resource, barrier.range) &&
                                      node().fenced.test(released - graph_.data()),
                                  Code::Ownership);
        }
    }

    static bool same_states(const Barrier& left, const Barrier& right) {
        return left.from == right.from && left.to == right.to;
    }

    void execute(const Signal& /*signal*/) {}
    void execute(const Wait& /*wait*/) {}

    Verification& verification_;
    const Frame& frame_;
    const Graph& graph_;
    int frame_index_ = 0;
    std::size_t node_ = 0;
    std::map<SubresourceCopy, SubresourceStatus> cells_;
    EventsBySubresource events_;
};

} // namespace

EventsBySubresource run_commands(Verification& verification, const Graph& graph) {
    return StateMachine(verification, graph).run();
}

} // namespace fgsim::reference
