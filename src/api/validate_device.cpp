#include <fmt/format.h>

#include "api/validate.hpp"
#include "model/device_rules.hpp"
#include "support/text.hpp"

namespace fgsim::api {
namespace {

/// Reports the error of a device rule, if it has one. Returns true if the rule is met.
bool check_rule(const std::optional<Diagnostic>& error, DiagnosticCollector& collector) {
    if (error) {
        collector.report(error->code, {}, error->message, error->help);
    }
    return !error;
}

void validate_queues(const Device& device, DiagnosticCollector& collector) {
    if (!check_rule(device_rules::queue_count(device.queues.size()), collector)) {
        return;
    }
    Device earlier;
    for (const Queue& queue : device.queues) {
        if (validate_name(queue.name, "queue", earlier.queues.size(), {}, collector)) {
            check_rule(device_rules::new_queue_name(earlier, queue.name), collector);
        }
        if (!is_enumerator(queue.kind)) {
            report_invalid_enumerator("queue " + quote(queue.name), "'kind'", {}, collector);
        }
        check_rule(device_rules::new_queue_kind(earlier, queue.kind), collector);
        earlier.queues.add(queue);
    }
    check_rule(device_rules::graphics_queue(device), collector);
}

} // namespace

void validate(const Device& device, DiagnosticCollector& collector) {
    validate_queues(device, collector);
    if (!is_enumerator(device.api)) {
        report_invalid_enumerator("the device", "'api'", {}, collector);
    }
    const auto require = [&collector](std::string_view member, const std::optional<device_rules::Requirement>& unmet) {
        if (unmet) {
            collector.report(Code::BadValue, {}, fmt::format("the device's {} must be {}", member, unmet->expected),
                             "start from load_device(\"generic\"), and change what differs");
        }
    };
    const DeviceCosts& costs = device.costs;
    require("costs.bytes_per_second", device_rules::bandwidth(costs.bytes_per_second));
    require("costs.pass_overhead", device_rules::cost(costs.pass_overhead));
    require("costs.barrier_batch", device_rules::cost(costs.barrier_batch));
    require("costs.split_barrier", device_rules::cost(costs.split_barrier.value_or(Duration())));
    require("costs.barrier", device_rules::cost(costs.barrier));
    require("costs.fence", device_rules::cost(costs.fence));
    require("costs.overlap_slowdown_permille / 1000", device_rules::slowdown(costs.overlap_slowdown_permille));
    require("cpu.record_draw", device_rules::cost(device.cpu.record_draw));
    require("cpu.translate_draw", device_rules::cost(device.cpu.translate_draw));
    require("cpu.submit", device_rules::cost(device.cpu.submit));
    const DeviceMemory& memory = device.memory;
    require("memory.alignment", device_rules::alignment(memory.alignment));
    require("memory.multisample_alignment", device_rules::alignment(memory.multisample_alignment));
    require("memory.small_texture_alignment", device_rules::alignment(memory.small_texture_alignment));
    require("memory.granularity", device_rules::alignment(memory.granularity));
}

} // namespace fgsim::api
