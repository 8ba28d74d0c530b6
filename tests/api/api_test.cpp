#include <fgsim/fgsim.hpp>

#include <ostream>

#include <doctest/doctest.h>

namespace {

using namespace fgsim;
using namespace std::chrono_literals;

template <class Value>
Value value_of(Result<Value> result) {
    REQUIRE_MESSAGE(result.value.has_value(), to_text(result.diagnostics));
    return std::move(*result.value);
}

template <class Value>
Diagnostics errors_of(const Result<Value>& result) {
    CHECK_FALSE(result.value.has_value());
    return result.diagnostics;
}

void expect(const Diagnostics& diagnostics, Code code, std::string_view expected_text) {
    const std::string text = to_text(diagnostics);
    INFO(text);
    REQUIRE(diagnostics.size() == 1);
    CHECK(diagnostics.front().code == code);
    CHECK(text.find(expected_text) != std::string::npos);
}

template <class Enum>
Enum invalid_enumerator() {
    return static_cast<Enum>(30); // NOLINT(clang-analyzer-optin.core.EnumCastOutOfRange): the error under test
}

constexpr StageMask unknown_stage{1ULL << 62U};
constexpr ImageLayout unknown_layout{99};

/// A valid device, frame and plan for a test to change.
struct Inputs {
    Device device = value_of(load_device("ideal"));
    Frame frame = value_of(parse_frame(R"(
resources: {A: {bytes: 256}, B: {bytes: 256, export: storage}}
passes:
  - {name: P, type: compute, cost: 1ms, writes: [A]}
  - {name: Q, type: compute, cost: 2ms, reads: [A], writes: [B]})",
                                       "frame.yaml"));
    Plan plan = value_of(parse_plan(R"(
queues:
  graphics:
    - {barrier: A, from: undefined, to: storage}
    - {pass: P}
    - {barrier: A, from: storage, to: srv_compute}
    - {barrier: B, from: undefined, to: storage}
    - {pass: Q})",
                                    "plan.yaml", frame, device));

    std::vector<Command>& commands() { return plan.queues[QueueId(0)]; }
    template <class Kind>
    void add(Kind kind) {
        commands().push_back(Command::of(std::move(kind)));
    }
    void add(const MaskedBarrier& barrier) { add(PipelineBarrier{{{}, barrier}}); }
    ResourceId add_texture() { return frame.resources.add({.name = "T", .format = Format::named("r8_unorm")}); }
    Barrier& barrier() { return std::get<Barrier>(commands().front().action); }
    Pass& pass() { return frame.passes[PassId(1)]; }
    Resource& resource() { return frame.resources[ResourceId(1)]; }
    Queue& queue() { return device.queues[QueueId(1)]; }
};

/// A change that makes the inputs invalid, and the one error that it must cause.
struct InvalidInput {
    Code code;
    std::string_view expected_text;
    void (*apply)(Inputs&);
};

Inputs expect_plan_rejected(const InvalidInput& invalid) {
    Inputs in;
    invalid.apply(in);
    expect(verify(in.frame, in.plan, in.device), invalid.code, invalid.expected_text);
    expect(errors_of(simulate(in.frame, in.plan, in.device)), invalid.code, invalid.expected_text);
    expect(errors_of(to_yaml(in.frame, in.plan, in.device)), invalid.code, invalid.expected_text);
    expect(errors_of(to_json(in.frame, in.plan, in.device)), invalid.code, invalid.expected_text);
    return in;
}

Inputs expect_all_rejected(const InvalidInput& invalid) {
    Inputs in = expect_plan_rejected(invalid);
    expect(errors_of(compile(in.frame, in.device)), invalid.code, invalid.expected_text);
    expect(errors_of(parse_plan("queues: {}", "plan.yaml", in.frame, in.device)), invalid.code, invalid.expected_text);
    return in;
}

} // namespace

TEST_CASE("a valid plan is accepted and timed") {
    const Inputs in;
    CHECK(to_text(verify(in.frame, in.plan, in.device)).empty());
    const Timing timing = value_of(simulate(in.frame, in.plan, in.device));
    CHECK(timing.frame.count() == 3'000'000);
    CHECK(timing.critical_passes.size() == 2);
}

TEST_CASE("an invalid plan gets an error with a location, is not timed, and can still be written") {
    Inputs in;
    in.commands().erase(in.commands().begin() + 2);
    expect(verify(in.frame, in.plan, in.device), Code::StateMismatch, "plan.yaml:8:");
    expect(errors_of(simulate(in.frame, in.plan, in.device)), Code::StateMismatch, "'A'");
    const Plan reread =
        value_of(parse_plan(value_of(to_json(in.frame, in.plan, in.device)), "p.json", in.frame, in.device));
    expect(verify(in.frame, reread, in.device), Code::StateMismatch, "p.json:");
}

TEST_CASE("a frame's data flow is checked before any plan") {
    Inputs in;
    in.frame.passes[PassId(0)].uses.clear();
    for (const Diagnostics& found : {errors_of(compile(in.frame, in.device)), verify(in.frame, in.plan, in.device)}) {
        CHECK(to_text(found).find("[undefined-read]") != std::string::npos);
    }
}

TEST_CASE("compile follows its options") {
    Inputs in;
    in.frame.passes.add({.name = "Idle", .type = PassType::Compute, .cost = 4ms});
    const auto frame_time = [&in](const CompileOptions& options) {
        return value_of(simulate(in.frame, value_of(compile(in.frame, in.device, options)), in.device)).frame.count();
    };
    CHECK(frame_time({}) == 3'000'000);
    CHECK(frame_time({.cull = false}) == 7'000'000);
    expect(errors_of(compile(in.frame, in.device, {.order = invalid_enumerator<Order>()})), Code::BadValue, "'order'");
}

TEST_CASE("written frames and plans read back") {
    const Device device = value_of(load_device(FGSIM_SOURCE_DIR "/profiles/generic.yaml"));
    const Frame first = value_of(load_frame(FGSIM_SOURCE_DIR "/graphs/async-compute.yaml"));
    const Frame frame = value_of(parse_frame(value_of(to_yaml(first)), "copy.yaml"));
    const Plan plan = value_of(compile(first, device));
    const std::string json = value_of(to_json(first, plan, device));
    for (const std::string& text : {json, value_of(to_yaml(first, plan, device))}) {
        const Plan reread = value_of(parse_plan(text, "plan", frame, device));
        CHECK_FALSE(has_errors(verify(frame, reread, device)));
        CHECK(value_of(to_json(frame, reread, device)) == json);
    }
}

TEST_CASE("files that cannot be read give diagnostics") {
    const Inputs in;
    expect(errors_of(load_device("no-such-device")), Code::Io, "generic");
    expect(errors_of(load_frame("no-such-frame.yaml")), Code::Io, "no-such-frame.yaml");
    expect(errors_of(load_plan("no-such-plan.yaml", in.frame, in.device)), Code::Io, "no-such-plan.yaml");
    expect(errors_of(parse_frame("passes: [{name: P, reads: [X]}]", "f.yaml")), Code::UnknownName, "f.yaml:1:");
    expect(errors_of(parse_device("queues: [{name: c, kind: copy}]", "d.yaml")), Code::BadValue, "no graphics queue");
}

TEST_CASE("an invalid device built in code is rejected") {
    for (const InvalidInput& invalid : std::initializer_list<InvalidInput>{
             {Code::BadValue, "no graphics queue", [](Inputs& in) { in.device = {}; }},
             {Code::BadValue, "no graphics queue",
              [](Inputs& in) { in.device.queues[QueueId(0)].kind = QueueKind::Copy; }},
             {Code::Limit, "at most 16", [](Inputs& in) { in.device.queues.resize(17); }},
             {Code::BadValue, "queue 1 has no name", [](Inputs& in) { in.queue().name.clear(); }},
             {Code::BadValue, "'auto'", [](Inputs& in) { in.queue().name = "auto"; }},
             {Code::DuplicateName, "'copy'", [](Inputs& in) { in.queue().name = "copy"; }},
             {Code::BadValue, "'kind'", [](Inputs& in) { in.queue().kind = invalid_enumerator<QueueKind>(); }},
             {Code::BadValue, "'api'", [](Inputs& in) { in.device.api = invalid_enumerator<Api>(); }},
             {Code::BadValue, "one host queue",
              [](Inputs& in) {
                  in.queue().kind = QueueKind::Host;
                  in.device.queues.add({"cpu", QueueKind::Host});
              }},
             {Code::BadValue, "bytes_per_second", [](Inputs& in) { in.device.costs.bytes_per_second = 0; }},
             {Code::BadValue, "costs.fence", [](Inputs& in) { in.device.costs.fence = -1ns; }},
             {Code::BadValue, "slowdown", [](Inputs& in) { in.device.costs.overlap_slowdown_permille = 0; }},
             {Code::BadValue, "memory.alignment", [](Inputs& in) { in.device.memory.alignment = 0; }},
             {Code::BadValue, "granularity", [](Inputs& in) { in.device.memory.granularity = 3; }},
         }) {
        expect_all_rejected(invalid);
    }
}

TEST_CASE("an invalid frame built in code is rejected") {
    for (const InvalidInput& invalid : std::initializer_list<InvalidInput>{
             {Code::BadValue, "pass 1 has no name", [](Inputs& in) { in.pass().name.clear(); }},
             {Code::BadValue, "resource 1 has no name", [](Inputs& in) { in.resource().name.clear(); }},
             {Code::BadValue, "UTF-8", [](Inputs& in) { in.resource().name = "\xff"; }},
             {Code::DuplicateName, "'P'", [](Inputs& in) { in.pass().name = "P"; }},
             {Code::DuplicateName, "'A'", [](Inputs& in) { in.resource().name = "A"; }},
             {Code::UnknownName, "uses[2] of pass 'Q'", [](Inputs& in) { in.pass().uses.emplace_back(); }},
             {Code::UnknownName, "after[0]", [](Inputs& in) { in.pass().after.push_back({PassId(2)}); }},
             {Code::BadValue, "no format", [](Inputs& in) { in.resource().size = {4, 4}; }},
             {Code::BadValue, "import_state", [](Inputs& in) { in.resource().import_state = StateSet(); }},
             {Code::BadValue, "export_state",
              [](Inputs& in) { in.resource().export_state = invalid_enumerator<State>(); }},
             {Code::BadValue, "'type'", [](Inputs& in) { in.pass().type = invalid_enumerator<PassType>(); }},
             {Code::BadValue, "uses[0]", [](Inputs& in) { in.pass().uses[0].state = invalid_enumerator<State>(); }},
             {Code::BadValue, "0 in 'copies'", [](Inputs& in) { in.resource().copies = 0; }},
             {Code::Limit, "17 in 'swapchain'", [](Inputs& in) { in.resource().swapchain = 17; }},
             {Code::BadMask, "'stages'", [](Inputs& in) { in.pass().uses[0].stages = unknown_stage; }},
             {Code::BadValue, "VK_WHOLE_SIZE", [](Inputs& in) { in.pass().uses[0].range.bytes = ~Bytes{0}; }},
             {Code::BadValue, "allows 'race'", [](Inputs& in) { in.resource().allow = {Code::Race}; }},
             {Code::BadValue, "'allow'", [](Inputs& in) { in.frame.allow = {static_cast<Code>(250)}; }},
             {Code::BadValue, "'frame_time'",
              [](Inputs& in) { in.frame.budgets.frame_time = Ceiling<Duration>{-1ns}; }},
         }) {
        expect(errors_of(to_yaml(expect_all_rejected(invalid).frame)), invalid.code, invalid.expected_text);
    }
}

TEST_CASE("an invalid plan built in code is rejected") {
    for (const InvalidInput& invalid : std::initializer_list<InvalidInput>{
             {Code::UnknownName, "5 queues", [](Inputs& in) { in.plan.queues.resize(5); }},
             {Code::UnknownName, "3 resources", [](Inputs& in) { in.plan.resources.resize(3); }},
             {Code::UnknownName, "command 6 of queue 'graphics'",
              [](Inputs& in) { in.commands().push_back({RunPass{}}); }},
             {Code::UnknownName, "a queue", [](Inputs& in) { in.commands().push_back({Wait{}}); }},
             {Code::UnknownName, "a resource", [](Inputs& in) { in.commands().push_back({Discard{}}); }},
             {Code::UnknownName, "a resource", [](Inputs& in) { in.barrier().resource = ResourceId(2); }},
             {Code::UnknownName, "a queue", [](Inputs& in) { in.barrier().acquire = QueueId(4); }},
             {Code::BadValue, "'from'", [](Inputs& in) { in.barrier().from = {}; }},
             {Code::BadValue, "'split'", [](Inputs& in) { in.barrier().split = invalid_enumerator<Split>(); }},
             {Code::BadPlacement, "no heap", [](Inputs& in) { in.plan.resources = {1, {.offset = 256}}; }},
         }) {
        expect_plan_rejected(invalid);
    }
}

TEST_CASE("invalid semaphores, events and frame counts built in code are rejected") {
    for (const InvalidInput& invalid : std::initializer_list<InvalidInput>{
             {Code::Limit, "65 in 'frames'", [](Inputs& in) { in.plan.frames = 65; }},
             {Code::BadValue, "'device'", [](Inputs& in) { in.plan.device = "\xff"; }},
             {Code::BadValue, "semaphore 0 has no name", [](Inputs& in) { in.plan.semaphores.add({}); }},
             {Code::DuplicateName, "'S'", [](Inputs& in) { in.plan.semaphores = {2, {.name = "S"}}; }},
             {Code::BadValue, "0 in 'copies'", [](Inputs& in) { in.plan.semaphores.add({"S", 0}); }},
             {Code::BadValue, "both", [](Inputs& in) { in.plan.semaphores.add({"S", 2, ResourceId(0)}); }},
             {Code::UnknownName, "semaphore 'S'", [](Inputs& in) { in.plan.semaphores.add({"S", 1, ResourceId(2)}); }},
             {Code::UnknownName, "a semaphore", [](Inputs& in) { in.add(SignalSemaphore{}); }},
             {Code::UnknownName, "a semaphore", [](Inputs& in) { in.add(WaitSemaphore{SemaphoreId(0)}); }},
             {Code::UnknownName, "a semaphore",
              [](Inputs& in) { in.add(PresentImage{ResourceId(0), SemaphoreId(0)}); }},
             {Code::UnknownName, "a resource", [](Inputs& in) { in.add(AcquireImage{}); }},
             {Code::BadValue, "only signals",
              [](Inputs& in) { in.add(AcquireImage{ResourceId(0), {}, in.plan.semaphores.add({"S"})}); }},
             {Code::BadMask, "0x4000000000000000 in 'stages'",
              [](Inputs& in) { in.add(Signal{1, all_commands | unknown_stage}); }},
             {Code::Limit, "'frames_ago'", [](Inputs& in) { in.add(Wait{.queue = QueueId(0), .frames_ago = 65}); }},
             {Code::BadValue, "'event'", [](Inputs& in) { in.add(SetEvent{}); }},
         }) {
        expect_plan_rejected(invalid);
    }
}

TEST_CASE("invalid pipeline barriers and render passes built in code are rejected") {
    for (const InvalidInput& invalid : std::initializer_list<InvalidInput>{
             {Code::BadMask, "barriers[1] of command 6",
              [](Inputs& in) { in.add(MaskedBarrier{{.dst_stages = unknown_stage}}); }},
             {Code::BadMask, "'src_accesses'",
              [](Inputs& in) { in.add(MaskedBarrier{{.src_accesses = {1ULL << 62U}}}); }},
             {Code::UnknownName, "a resource", [](Inputs& in) { in.add(MaskedBarrier{.resource = ResourceId(2)}); }},
             {Code::UnknownName, "a queue",
              [](Inputs& in) { in.add(MaskedBarrier{.resource = ResourceId(0), .release = QueueId(4)}); }},
             {Code::BadValue, "global barrier",
              [](Inputs& in) { in.add(MaskedBarrier{.new_layout = ImageLayout{1}}); }},
             {Code::BadValue, "buffer 'A'",
              [](Inputs& in) { in.add(MaskedBarrier{.resource = ResourceId(0), .new_layout = ImageLayout{1}}); }},
             {Code::BadValue, "99 in 'old_layout'",
              [](Inputs& in) { in.add(MaskedBarrier{.resource = in.add_texture(), .old_layout = unknown_layout}); }},
             {Code::BadValue, "VK_WHOLE_SIZE",
              [](Inputs& in) { in.add(MaskedBarrier{.resource = ResourceId(0), .range = {.bytes = ~Bytes{0}}}); }},
             {Code::BadValue, "'split'",
              [](Inputs& in) { in.add(MaskedBarrier{.split = invalid_enumerator<Split>()}); }},
             {Code::UnknownName, "attachments[0]",
              [](Inputs& in) { in.add(BeginRenderPass{.attachments = {AttachmentLayouts{}}}); }},
             {Code::BadValue, "'layouts'",
              [](Inputs& in) {
                  in.add(BeginRenderPass{.attachments = {{.resource = in.add_texture(), .layouts = {unknown_layout}}}});
              }},
             {Code::BadValue, "std::nullopt", [](Inputs& in) { in.add(BeginRenderPass{.dependencies = {{~0U, 0U}}}); }},
         }) {
        expect_plan_rejected(invalid);
    }
}

TEST_CASE("CPU costs built in code give a pacing, and are checked") {
    Inputs in;
    CHECK_FALSE(value_of(simulate(in.frame, in.plan, in.device)).pacing.has_value());
    in.frame.cpu = FrameCpu{.game_thread = 5ms};
    const Pacing pacing = value_of(simulate(in.frame, in.plan, in.device)).pacing.value();
    CHECK(pacing.interval == 5ms);
    CHECK(pacing.latency == 5ms + in.device.cpu.submit + 3ms);

    SUBCASE("no frame in flight") {
        in.frame.cpu->frames_in_flight = 0;
        expect(errors_of(compile(in.frame, in.device)), Code::Limit, "frames_in_flight");
    }
    SUBCASE("a negative time") {
        in.frame.passes[PassId(0)].cpu = Duration(-1);
        expect(errors_of(compile(in.frame, in.device)), Code::Limit, "CPU cost of pass 'P'");
    }
    SUBCASE("a negative cost in the device") {
        in.device.cpu.submit = -1ns;
        expect(errors_of(compile(in.frame, in.device)), Code::BadValue, "cpu.submit");
    }
}

TEST_CASE("constants built in code are checked") {
    Inputs in;
    const auto errors_with = [&in](std::vector<Constant> constants) {
        in.frame.passes[PassId(0)].constants = std::move(constants);
        return errors_of(compile(in.frame, in.device));
    };
    expect(errors_with({{.name = "A"}, {.name = "A"}}), Code::DuplicateName, "constants[1] of pass 'P'");
    expect(errors_with({{.name = "A", .rows = 5}}), Code::BadValue, "no HLSL type");
    expect(errors_with({{.name = "A", .count = 0}}), Code::BadValue, "no HLSL type");
    expect(errors_with({{.name = "A", .scalar = invalid_enumerator<Scalar>()}}), Code::BadValue, "'scalar'");
    expect(errors_with({{.name = "A", .count = 4097}}), Code::Limit, "64 KiB");
}
