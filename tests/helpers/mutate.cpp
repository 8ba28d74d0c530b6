#include "helpers/mutate.hpp"

#include <array>

#include "model/resources.hpp"
#include "model/states.hpp"

namespace fgsim::test {
namespace {

/// Each change applies to one command, chosen at random. It returns the kind of change, or an empty string if it does
/// not apply to that command.
class Mutator {
public:
    using Change = std::string (Mutator::*)();

    Mutator(Plan plan, const Frame& frame, const Device& device, Random& random)
        : plan_(std::move(plan)), frame_(frame), device_(device), random_(random) {
        plan_.queues.resize(device.queues.size());
        plan_.resources.resize(frame.resources.size());
    }

    Mutant apply_one_of(std::initializer_list<Change> changes) {
        std::string kind;
        while (kind.empty()) {
            choose_command();
            kind = (this->*random_.pick(changes))();
        }
        return {kind, std::move(plan_)};
    }

    std::string drop() {
        std::string kind = "drop " + noun();
        take();
        return kind;
    }

    std::string move() {
        std::string kind = "move " + noun();
        const Command moved = take();
        if (random_.percent(25)) {
            insert_anywhere(some_queue(), moved);
        } else {
            const std::size_t step = random_.between(1, 4);
            insert(queue_, random_.percent(50) ? index_ + step : index_ - std::min(step, index_), moved);
        }
        return kind;
    }

    std::string duplicate() {
        std::string kind = "duplicate " + noun();
        insert(queue_, random_.percent(50) ? index_ : random_.below(list().size() + 1), command());
        return kind;
    }

    std::string alter_command() {
        return std::visit([this](auto& action) { return this->alter(action); }, command().action);
    }

    std::string alter_offset() {
        Placement& placement = plan_.resources[some_resource()];
        if (plan_.heaps.empty() || (!placement.heap.valid() && random_.percent(80))) {
            return {};
        }
        const Bytes other = plan_.resources[some_resource()].offset;
        placement.heap = HeapId(random_.below(plan_.heaps.size()));
        placement.offset = random_.pick<Bytes>({0, other, other, placement.offset + 256, placement.offset + 65536});
        return "alter offset";
    }

    std::string split() {
        auto* barrier = std::get_if<Barrier>(&command().action);
        if (barrier == nullptr || barrier->split != Split::Whole || barrier->release.valid() ||
            barrier->acquire.valid()) {
            return {};
        }
        Barrier begin = *barrier;
        begin.split = Split::Begin;
        barrier->split = Split::End;
        insert(queue_, index_ - std::min<std::size_t>(index_, random_.below(4)), {begin});
        return "split barrier";
    }

    std::string merge() {
        auto* run = std::get_if<RunPass>(&command().action);
        if (run == nullptr || frame_.passes[run->pass].type != PassType::Raster) {
            return {};
        }
        run->merge = true;
        // The render pass may now provide the ordering that the preceding barrier gave, so sometimes remove that
        // barrier.
        if (index_ > 0 && random_.percent(50)) {
            const auto* above = std::get_if<Barrier>(&list()[--index_].action);
            if (above != nullptr && above->from == above->to) {
                take();
            }
        }
        return "merge pass";
    }

    std::string add_discard() {
        const ResourceId id = some_resource();
        insert(queue_, index_ + 1, {Discard{id, some_range(id), frame_.resources[id].history && random_.percent(50)}});
        return "add discard";
    }

    std::string add_barrier() {
        const auto* barrier = std::get_if<Barrier>(&command().action);
        if (barrier == nullptr) {
            return {};
        }
        const Barrier redundant{.resource = barrier->resource,
                                .from = barrier->to,
                                .to = barrier->to,
                                .range = barrier->range,
                                .previous = barrier->previous};
        insert(queue_, index_ + random_.between(1, 4), {redundant});
        return "add barrier";
    }

    std::string add_wait() {
        const auto* signal = std::get_if<Signal>(&command().action);
        const QueueId waiter = some_queue();
        if (signal == nullptr || waiter == queue_) {
            return {};
        }
        insert_anywhere(waiter, {Wait{queue_, signal->value, random_.percent(30)}});
        return "add wait";
    }

    std::string add_pass() {
        insert(queue_, index_, {RunPass{PassId(random_.below(frame_.passes.size()))}});
        return "add pass";
    }

private:
    std::vector<Command>& list() { return plan_.queues[queue_]; }
    Command& command() { return list()[index_]; }
    QueueId some_queue() { return QueueId(random_.below(device_.queues.size())); }
    ResourceId some_resource() { return ResourceId(random_.below(frame_.resources.size())); }

    std::string noun() {
        constexpr std::array nouns{"pass", "barrier", "discard", "signal", "wait"};
        return nouns.at(command().action.index());
    }

    void choose_command() {
        std::size_t total = 0;
        for (const std::vector<Command>& commands : plan_.queues) {
            total += commands.size();
        }
        index_ = random_.below(total);
        for (queue_ = QueueId(0); index_ >= list().size(); queue_ = QueueId(queue_.index() + 1)) {
            index_ -= list().size();
        }
    }

    Command take() {
        Command taken = command();
        list().erase(list().begin() + static_cast<std::ptrdiff_t>(index_));
        return taken;
    }

    void insert(QueueId queue, std::size_t index, Command added) {
        std::vector<Command>& commands = plan_.queues[queue];
        commands.insert(commands.begin() + static_cast<std::ptrdiff_t>(std::min(index, commands.size())),
                        std::move(added));
    }

    void insert_anywhere(QueueId queue, const Command& added) {
        insert(queue, random_.below(plan_.queues[queue].size() + 1), added);
    }

    Subresources some_range(ResourceId id) {
        SubresourceBox box = whole_box(frame_.resources[id]);
        for (IndexRange* range : {&box.mips, &box.layers, &box.planes}) {
            if (random_.percent(50)) {
                range->first = random_.between(0, range->last);
                range->last = random_.between(range->first, range->last);
            }
        }
        return range_of(frame_.resources[id], box);
    }

    StateSet some_state(ResourceId id, StateSet near) {
        std::vector<State> states;
        for (const State state : allowed_states(frame_.resources[id])) {
            states.push_back(state);
        }
        const State state = random_.pick(states);
        return are_compatible(near | state) && random_.percent(60) ? near | state : state;
    }

    static std::string alter(RunPass& run) {
        run.merge = !run.merge;
        return "alter merge flag";
    }

    template <class Action>
    std::string alter_range(Action& action) {
        const Action before = action;
        if (frame_.resources[action.resource].history && random_.percent(50)) {
            action.previous = !action.previous;
        } else {
            action.range = some_range(action.resource);
        }
        return action.range == before.range && action.previous == before.previous ? "" : "alter range";
    }

    std::string alter(Discard& discard) { return alter_range(discard); }

    std::string alter(Barrier& barrier) {
        switch (random_.below(5)) {
        case 0:
            barrier.from = random_.percent(50) ? State::Undefined : some_state(barrier.resource, barrier.from);
            return "alter barrier from";
        case 1: {
            const StateSet to = some_state(barrier.resource, barrier.to);
            barrier.to = to == State::Undefined ? State::Common : to;
            return "alter barrier to";
        }
        case 2:
            if (barrier.release.valid() || barrier.acquire.valid()) {
                QueueId& other = barrier.release.valid() ? barrier.release : barrier.acquire;
                const QueueId chosen = some_queue();
                other = chosen == queue_ ? QueueId() : chosen;
                return "alter transfer";
            }
            barrier.split = static_cast<Split>((static_cast<unsigned>(barrier.split) + random_.between(1, 2)) % 3);
            return "alter split";
        default: return alter_range(barrier);
        }
    }

    std::uint64_t nearby(std::uint64_t value) { return value > 1 && random_.percent(50) ? value - 1 : value + 1; }

    std::string alter(Signal& signal) {
        signal.value = nearby(signal.value);
        return "alter signal";
    }

    std::string alter(Wait& wait) {
        const QueueId other = some_queue();
        if (other != wait.queue && other != queue_) {
            wait.queue = other;
        } else if (random_.percent(40)) {
            wait.previous = !wait.previous;
        } else {
            wait.value = nearby(wait.value);
        }
        return "alter wait";
    }

    Plan plan_;
    const Frame& frame_;
    const Device& device_;
    Random& random_;
    QueueId queue_;
    std::size_t index_ = 0;
};

} // namespace

Mutant mutate(const Plan& plan, const Frame& frame, const Device& device, Random& random) {
    using M = Mutator;
    return M(plan, frame, device, random)
        .apply_one_of({&M::drop, &M::drop, &M::move, &M::move, &M::move, &M::duplicate, &M::alter_command,
                       &M::alter_command, &M::alter_command, &M::alter_offset, &M::add_pass});
}

Mutant vary(const Plan& plan, const Frame& frame, const Device& device, Random& random) {
    using M = Mutator;
    return M(plan, frame, device, random)
        .apply_one_of({&M::split, &M::merge, &M::merge, &M::merge, &M::add_discard, &M::add_barrier, &M::add_wait});
}

void number_lines(Plan& plan) {
    std::uint32_t line = 0;
    for (std::vector<Command>& commands : plan.queues) {
        for (Command& command : commands) {
            command.location = {.line = ++line, .column = 1};
        }
    }
}

} // namespace fgsim::test
