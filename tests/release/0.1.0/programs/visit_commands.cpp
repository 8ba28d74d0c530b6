// A program written against release 0.1.0. It visits Command::action with exactly that release's five alternatives,
// so it stops compiling if the variant gains or loses one.
#include <cstdio>
#include <variant>

#include <fgsim/fgsim.hpp>

namespace {

struct Counter {
    int passes = 0;
    int barriers = 0;
    int discards = 0;
    int signals = 0;
    int waits = 0;

    void operator()(const fgsim::RunPass& run) { passes += run.pass.valid() && !run.merge ? 1 : 0; }
    void operator()(const fgsim::Barrier& barrier) { barriers += barrier.to.empty() ? 0 : 1; }
    void operator()(const fgsim::Discard& discard) { discards += discard.resource.valid() ? 1 : 0; }
    void operator()(const fgsim::Signal& signal) { signals += signal.value == 1 ? 1 : 0; }
    void operator()(const fgsim::Wait& wait) { waits += wait.previous ? 0 : 1; }
};

constexpr const char* frame_text = R"(
resources: {Grid: {bytes: 1MiB}, Out: {format: rgba8_unorm, size: [64, 64], export: present}}
passes:
  - {name: Cull, type: compute, queue: compute, writes: [Grid]}
  - {name: Light, reads: [Grid], writes: [Out]}
)";

constexpr const char* plan_text = R"(
queues:
  compute: [{barrier: Grid, from: undefined, to: storage}, {pass: Cull}, {signal: 1}]
  graphics: [{wait: compute, value: 1}, {pass: Light}, {discard: Grid}]
)";

} // namespace

int main() { // NOLINT(bugprone-exception-escape): an exception fails the test, as it should.
    const fgsim::Result<fgsim::Device> device = fgsim::load_device("generic");
    const fgsim::Result<fgsim::Frame> frame = fgsim::parse_frame(frame_text, "frame.yaml");
    if (!device.value || !frame.value) {
        return 1;
    }
    for (const auto& plan : {fgsim::parse_plan(plan_text, "plan.yaml", *frame.value, *device.value),
                             fgsim::compile(*frame.value, *device.value)}) {
        if (!plan.value) {
            return 1;
        }
        Counter counter;
        for (const std::vector<fgsim::Command>& commands : plan.value->queues) {
            for (const fgsim::Command& command : commands) {
                std::visit(counter, command.action);
            }
        }
        std::printf("%d passes, %d barriers, %d discards, %d signals, %d waits\n", counter.passes, counter.barriers,
                    counter.discards, counter.signals, counter.waits);
    }
}
