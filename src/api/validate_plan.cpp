#include <fmt/format.h>

#include "api/validate.hpp"
#include "support/text.hpp"

namespace fgsim::api {
namespace {

constexpr std::string_view use_own_ids = "use the ids of this frame and this device";

/// A visitor that validates the ids and enumerators of one command.
struct CommandValidator {
    const Frame& frame;
    const Device& device;
    QueueId queue;
    std::size_t index;
    const Location& location;
    DiagnosticCollector& collector;

    std::string subject() const {
        return fmt::format("command {} of queue {}", index + 1, quote(device.queues[queue].name));
    }

    void require(bool exists, std::string_view noun) const {
        if (!exists) {
            collector.report(Code::UnknownName, location,
                             fmt::format("{} refers to a {} that does not exist", subject(), noun),
                             std::string(use_own_ids));
        }
    }

    void validate_range(ResourceId resource, const Subresources& range) const {
        require(frame.resources.has(resource), "resource");
        if (!is_enumerator(range.aspect)) {
            report_invalid_enumerator(subject(), "'aspect'", location, collector);
        }
    }

    void operator()(const RunPass& run) const { require(frame.passes.has(run.pass), "pass"); }
    void operator()(const Discard& discard) const { validate_range(discard.resource, discard.range); }
    void operator()(const Signal& /*signal*/) const {}
    void operator()(const Wait& wait) const { require(device.queues.has(wait.queue), "queue"); }

    void operator()(const Barrier& barrier) const {
        validate_range(barrier.resource, barrier.range);
        for (const QueueId peer : {barrier.release, barrier.acquire}) {
            require(!peer.valid() || device.queues.has(peer), "queue");
        }
        if (!is_valid_state_set(barrier.from)) {
            report_invalid_states(subject(), "from", location, collector);
        }
        if (!is_valid_state_set(barrier.to)) {
            report_invalid_states(subject(), "to", location, collector);
        }
        if (!is_enumerator(barrier.split)) {
            report_invalid_enumerator(subject(), "'split'", location, collector);
        }
    }
};

void validate_placement(const Placement& placement, const Resource& resource, DiagnosticCollector& collector) {
    if (!placement.heap.valid() && placement.offset != 0) {
        collector.report(Code::BadPlacement, placement.location,
                         "the placement of " + quote(resource.name) + " has an offset but no heap",
                         "set 'heap' to an id that plan.heaps.add() returned");
    }
    if (!is_valid_state_set(placement.state)) {
        report_invalid_states("the placement of " + quote(resource.name), "state", placement.location, collector);
    }
}

} // namespace

void validate(const Plan& plan, const Frame& frame, const Device& device, DiagnosticCollector& collector) {
    if (plan.queues.size() > device.queues.size()) {
        collector.report(Code::UnknownName, plan.location,
                         fmt::format("the plan has {}, but the device has {}", pluralize(plan.queues.size(), "queue"),
                                     device.queues.size()),
                         std::string(use_own_ids));
        return;
    }
    if (plan.resources.size() > frame.resources.size()) {
        collector.report(Code::UnknownName, plan.location,
                         fmt::format("the plan places {}, but the frame has {}",
                                     pluralize(plan.resources.size(), "resource"), frame.resources.size()),
                         std::string(use_own_ids));
        return;
    }
    for (const ResourceId id : plan.resources.ids()) {
        validate_placement(plan.resources[id], frame.resources[id], collector);
    }
    for (const QueueId queue : plan.queues.ids()) {
        for (std::size_t index = 0; index < plan.queues[queue].size(); ++index) {
            const Command& command = plan.queues[queue][index];
            std::visit(CommandValidator{frame, device, queue, index, command.location, collector}, command.action);
        }
    }
}

} // namespace fgsim::api
