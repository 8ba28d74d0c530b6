#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/states.hpp"
#include "rhi/static_checks.hpp"
#include "support/limits.hpp"

namespace fgsim::rhi {
namespace {

/// Visits every heap, placement and command, and reports those that the other checks could not interpret.
class WellFormedCheck {
public:
    WellFormedCheck(const VerifyInput& input, DiagnosticCollector& collector)
        : input_(input), frame_(input.frame), collector_(collector) {}

    void run() {
        const Plan& plan = input_.plan;
        for (const Heap& heap : plan.heaps) {
            if (heap.bytes > limits::heap_bytes / plan.heaps.size()) {
                collector_.report(Code::Limit, heap.location, "the heap is too large",
                                  "the limit is " + describe_bytes(limits::heap_bytes / plan.heaps.size()));
            }
        }
        for (const ResourceId id : plan.resources.ids()) {
            check(frame_.resources[id], plan.resources[id]);
        }
        for (const QueueId queue : plan.queues.ids()) {
            queue_ = queue;
            last_signal_.reset();
            for (const Command& command : plan.queues[queue]) {
                location_ = &command.location;
                std::visit([this](const auto& action) { this->check(action); }, command.action);
            }
        }
    }

private:
    void fail(Code code, std::string message, std::string help) {
        collector_.report(code, *location_, std::move(message), std::move(help));
    }

    void check(const Resource& resource, const Placement& placement) {
        location_ = &placement.location;
        const std::size_t heaps = input_.plan.heaps.size();
        if (placement.heap.valid() && placement.heap.index() >= heaps) {
            fail(Code::BadPlacement,
                 fmt::format("{} is placed in heap {}, but the plan has {}", quote(resource.name),
                             placement.heap.index(), pluralize(heaps, "heap")),
                 "heaps are numbered from 0, in the order of the 'heaps' list");
        }
        if (placement.bytes && (placement.bytes == 0U || placement.bytes > limits::resource_bytes)) {
            fail(Code::BadValue, fmt::format("{} is given {} bytes", quote(resource.name), *placement.bytes),
                 "a size is from 1 byte to " + describe_bytes(limits::resource_bytes));
        }
        if (placement.state && is_external(resource) && placement.state != initial_state(resource)) {
            fail(Code::BadValue,
                 fmt::format("{} arrives in {}, as the frame says, not in {}", quote(resource.name),
                             describe(initial_state(resource)), describe(*placement.state)),
                 "remove 'state'; it is for transients and history resources");
        } else if (placement.state) {
            check_states(resource, *placement.state);
        }
    }

    void check_states(const Resource& resource, StateSet states) {
        if (!are_compatible(states)) {
            fail(Code::BadValue, fmt::format("{} cannot be in {} at once", quote(resource.name), describe(states)),
                 "give one state, or a list of read states");
        } else if (!allowed_states(resource).includes(states)) {
            fail(Code::IllegalUse,
                 fmt::format("{} is {}, which cannot be in {}", quote(resource.name), describe_kind(resource),
                             describe(states)),
                 "it can be in " + describe(allowed_states(resource)));
        }
    }

    void check_range(ResourceId id, const Subresources& range, bool previous) {
        const Resource& resource = frame_.resources[id];
        if (!box_of(resource, range)) {
            fail(Code::BadRange, fmt::format("{} does not exist", describe(resource, range)), describe_parts(resource));
        }
        if (previous && !resource.history) {
            fail(Code::IllegalUse, fmt::format("{} keeps no history, so it has no previous copy", quote(resource.name)),
                 "remove 'previous'");
        }
    }

    void check(const RunPass& run) {
        if (!frame_.passes[run.pass].enabled) {
            fail(Code::UnknownName,
                 fmt::format("pass {} is disabled, so the frame does not have it", quote(frame_.passes[run.pass].name)),
                 "remove it from the plan, or enable it in the frame");
        }
    }

    void check(const Barrier& barrier) {
        check_range(barrier.resource, barrier.range, barrier.previous);
        check_states(frame_.resources[barrier.resource], barrier.from);
        if (barrier.to != barrier.from) {
            check_states(frame_.resources[barrier.resource], barrier.to);
        }
        const QueueId peer = barrier.release.valid() ? barrier.release : barrier.acquire;
        if (!peer.valid()) {
            return;
        }
        if ((barrier.release.valid() && barrier.acquire.valid()) || barrier.split != Split::Whole) {
            fail(Code::BadValue, "a barrier takes only one of 'split', 'release' and 'acquire'",
                 "write a barrier for each");
        } else if (peer == queue_) {
            fail(Code::Ownership, "this transfer names its own queue",
                 "'release' names the queue that receives, and 'acquire' the one that sent");
        }
    }

    void check(const Discard& discard) { check_range(discard.resource, discard.range, discard.previous); }

    void check(const Signal& signal) {
        if (last_signal_ && signal.value <= *last_signal_) {
            fail(Code::BadValue,
                 fmt::format("signal {} follows signal {} on {}", signal.value, *last_signal_,
                             printable(input_.device.queues[queue_].name)),
                 "a queue's signal values must increase within a frame");
        }
        last_signal_ = signal.value;
    }

    void check(const Wait& /*wait*/) {}

    const VerifyInput& input_;
    const Frame& frame_;
    DiagnosticCollector& collector_;
    const Location* location_ = nullptr;
    QueueId queue_;
    std::optional<std::uint64_t> last_signal_;
};

} // namespace

void check_well_formed(const VerifyInput& input, DiagnosticCollector& collector) {
    WellFormedCheck(input, collector).run();
}

} // namespace fgsim::rhi
