#include "model/resources.hpp"
#include "model/states.hpp"
#include "reference/rules.hpp"

namespace fgsim::reference {
namespace {

/// A pass's write in one frame. With no pass, what the subresource arrived with.
struct Write {
    PassId pass;
    int frame = 0;
    bool operator==(const Write&) const = default;
};

struct Status {
    StateSet state = State::Undefined;
    std::optional<Write> contents;
    /// The queue that last used it, if it is exclusive, and whether the contents came there with no transfer.
    QueueId owner;
    bool smuggled = false;
    /// The first half of a split barrier or of a transfer, while the second is due.
    const Node* begun = nullptr;
    const Node* released = nullptr;
    /// Another resource has had its memory since its last barrier from `undefined`.
    bool evicted = false;
};

class Machine {
public:
    Machine(Case& test, const Graph& graph) : test_(test), frame_(test.frame), graph_(graph) {}

    Events run() {
        for (; now_ < frame_count; ++now_) {
            for_each_subresource(&Machine::begin_frame);
            for (; node_ < graph_.size() && node().frame == now_; ++node_) {
                std::visit([this](const auto& action) { execute(action); }, node().command->action);
            }
            for_each_subresource(&Machine::end_frame);
        }
        return std::move(events_);
    }

private:
    const Node& node() const { return graph_[node_]; }

    void for_each_subresource(void (Machine::*step)(const Subresource&, const Resource&)) {
        for (const ResourceId id : frame_.resources.ids()) {
            for (const Subresource& subresource : subresources(frame_, id)) {
                (this->*step)(subresource, frame_.resources[id]);
            }
        }
    }

    Cell cell(const Subresource& subresource, bool previous = false) const {
        const Resource& resource = frame_.resources[subresource.resource];
        if (resource.history) {
            return {subresource, (now_ + (previous ? 1 : 0)) % 2};
        }
        return {subresource, initial_state(resource) == final_state(resource) ? 0 : now_};
    }

    void begin_frame(const Subresource& subresource, const Resource& resource) {
        Status& status = cells_[cell(subresource)];
        if (is_external(resource)) {
            status.state = initial_state(resource);
            status.contents = status.state == State::Undefined ? std::nullopt : std::optional(Write{{}, now_});
        } else if (now_ == 0) {
            const auto& places = test_.plan.resources;
            status.state = places.has(subresource.resource)
                               ? places[subresource.resource].state.value_or(State::Undefined)
                               : State::Undefined;
            if (resource.history) {
                cells_[cell(subresource, true)] = {.state = status.state,
                                                   .contents = Write{test_.meaning.last_writer(subresource), -1}};
            }
        }
    }

    void end_frame(const Subresource& subresource, const Resource& resource) {
        const Status& status = cells_[cell(subresource)];
        test_.require(status.begun == nullptr && cells_[cell(subresource, true)].begun == nullptr, Code::BadSplit);
        test_.require(status.released == nullptr || initial_state(resource) == final_state(resource), Code::Ownership);
        if (!is_external(resource) || final_state(resource) == State::Undefined) {
            return;
        }
        test_.require(status.state == final_state(resource), Code::FinalState);
        const PassId writer = test_.meaning.last_writer(subresource);
        if (!test_.meaning.given_up.contains(subresource) &&
            (writer.valid() || initial_state(resource) != State::Undefined)) {
            read(status, {writer, now_});
        }
    }

    void read(const Status& status, Write expected) {
        test_.require(status.contents == expected, Code::WrongContents);
        test_.require(!status.smuggled, Code::Ownership);
        test_.require(status.contents || !status.evicted, Code::AliasOverlap);
    }

    static void replace_contents(Status& status, std::optional<Write> contents) {
        status.contents = contents;
        status.smuggled = false;
    }

    Status& use(const Subresource& subresource, bool previous, Event event) {
        event.node = node_;
        events_[cell(subresource, previous)].push_back(event);
        Status& status = cells_[cell(subresource, previous)];
        const auto* barrier = node().as<Barrier>();
        test_.require(status.begun == nullptr || (barrier != nullptr && barrier->split == Split::End), Code::BadSplit);
        if (barrier != nullptr && barrier->acquire.valid()) {
            return status;
        }
        const bool moved = status.owner.valid() && status.owner != node().queue;
        if (status.released != nullptr && node().as<Discard>() == nullptr) {
            // Half a transfer leaves no state to go on from.
            test_.require(barrier != nullptr && barrier->from == State::Undefined, Code::Ownership);
            status.released = nullptr;
        }
        status.smuggled |= moved && frame_.resources[subresource.resource].sharing == Sharing::Exclusive;
        status.owner = node().queue;
        return status;
    }

    void claim(ResourceId resource) {
        for (auto& [other, status] : cells_) {
            if (share_memory(test_, resource, other.subresource.resource)) {
                test_.require(status.begun == nullptr, Code::BadSplit);
                status = {.begun = status.begun, .evicted = true};
            }
        }
    }

    void require_state(const Status& status, bool holds) {
        test_.require(holds, Code::StateMismatch);
        test_.require(holds || !status.evicted, Code::AliasOverlap);
    }

    void execute(const RunPass& run) {
        for (const auto& [target, touch] : test_.meaning.touches[run.pass]) {
            const bool attachment = attachment_states.includes(touch.states);
            Status& status =
                use(target.subresource, target.previous, {.writes = touch.writes, .attachment = attachment});
            require_state(status, status.state.includes(touch.states));
            if (touch.reads) {
                read(status, target.previous ? Write{test_.meaning.last_writer(target.subresource), now_ - 1}
                                             : Write{touch.source, now_});
            }
            if (touch.writes) {
                replace_contents(status, Write{run.pass, now_});
            }
            if (touch.discards) {
                replace_contents(use(target.subresource, target.previous, {.discard = true, .attachment = attachment}),
                                 std::nullopt);
            }
        }
    }

    void execute(const Discard& discard) {
        claim(discard.resource);
        for (const Subresource& subresource : subresources(frame_, discard.resource, discard.range)) {
            replace_contents(use(subresource, discard.previous, {.discard = true}), std::nullopt);
        }
    }

    void execute(const Barrier& barrier) {
        if (barrier.from == State::Undefined && barrier.split != Split::End && !barrier.acquire.valid()) {
            claim(barrier.resource);
        }
        for (const Subresource& subresource : subresources(frame_, barrier.resource, barrier.range)) {
            Status& status = use(subresource, barrier.previous, {.barrier = true});
            if (barrier.split == Split::End) {
                const Node* begun = std::exchange(status.begun, nullptr);
                test_.require(begun != nullptr && begun->queue == node().queue &&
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

    void leave_state(Status& status, const Barrier& barrier) {
        if (barrier.from == State::Undefined) {
            replace_contents(status, std::nullopt);
            status.evicted = false;
        } else {
            require_state(status, status.state == barrier.from);
        }
        status.begun = barrier.split == Split::Begin ? &node() : nullptr;
        status.released = barrier.release.valid() ? &node() : nullptr;
    }

    void acquire(Status& status, const Barrier& barrier) {
        const Node* released = std::exchange(status.released, nullptr);
        // The first frame may find a release done that later frames get from the frame before.
        const bool handed_in = now_ == 0 && !status.owner.valid() && status.state != State::Undefined;
        status.owner = node().queue;
        test_.require(!status.evicted, Code::AliasOverlap);
        test_.require(released != nullptr || handed_in, Code::Ownership);
        if (released == nullptr) {
            require_state(status, status.state == barrier.from || status.state == barrier.to);
        } else {
            const Barrier& release = *released->as<Barrier>();
            const Resource& resource = frame_.resources[barrier.resource];
            test_.require(released->queue == barrier.acquire && release.release == node().queue &&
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

    Case& test_;
    const Frame& frame_;
    const Graph& graph_;
    int now_ = 0;
    std::size_t node_ = 0;
    std::map<Cell, Status> cells_;
    Events events_;
};

} // namespace

Events run_commands(Case& test, const Graph& graph) {
    return Machine(test, graph).run();
}

} // namespace fgsim::reference
