#include <doctest/doctest.h>

#include "helpers/yaml.hpp"
#include "pipeline/pipeline.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

constexpr Bytes texture_bytes = Bytes{256} * 256 * 4;

/// The command lists of the frame's plan, in declared order.
std::string queues(std::string_view frame) {
    const std::string text = plan_text(check(frame, {.order = Order::Declared}));
    return '\n' + text.substr(text.find("  ", text.find("queues:")));
}

} // namespace

TEST_CASE("a target that async compute reads is transitioned on graphics, once for all its readers") {
    CHECK(queues(R"(
resources: {D: *depth, AO: *color, Out: *out}
passes:
  - {name: Prepass, writes: [D]}
  - {name: SSAO, type: compute, queue: compute, reads: [D], writes: [AO]}
  - {name: Light, reads: [D, AO, {resource: D, as: depth_read}], writes: [Out]})") == R"(
  graphics:
    - {barrier: D, from: undefined, to: depth_write}
    - {pass: Prepass}
    - {barrier: D, from: depth_write, to: [depth_read, srv_graphics, srv_compute]}
    - {signal: 1}
    - {wait: compute, value: 1}
    - {barrier: AO, from: storage, to: srv_graphics}
    - {barrier: Out, from: undefined, to: color_target}
    - {pass: Light}
    - {barrier: Out, from: color_target, to: present}
  compute:
    - {wait: graphics, value: 1}
    - {barrier: AO, from: undefined, to: storage}
    - {pass: SSAO}
    - {signal: 1}
)");
}

TEST_CASE("writes in one state get a barrier between them, also from one frame to the next") {
    CHECK(queues(R"(
resources: {X: {bytes: 4, import: storage}}
passes:
  - {name: A, type: compute, modifies: [X]}
  - {name: B, type: compute, modifies: [X]})") == R"(
  graphics:
    - {barrier: X, from: storage, to: storage}
    - {pass: A}
    - {barrier: X, from: storage, to: storage}
    - {pass: B}
)");
}

TEST_CASE("async work waits for the previous frame") {
    CHECK(mentions(queues(R"(
resources: {X: *buffer}
passes:
  - {name: A, type: compute, queue: compute, writes: [X]}
  - {name: B, type: compute, reads: [X], side_effect: true})"),
                   "compute:\n    - {wait: graphics, value: 1, previous: true}"));
}

TEST_CASE("a chain on compute does not detour through graphics for a later reader there") {
    const Outcome outcome = check(R"(
resources: {X: *color, Y: *color, Out: *out}
passes:
  - {name: A, type: compute, queue: compute, writes: [X]}
  - {name: B, type: compute, queue: compute, reads: [X], writes: [Y]}
  - {name: C, reads: [X, Y], writes: [Out]})");
    CHECK(outcome.run->summary.waits == 2);
    CHECK(mentions(plan_text(outcome), "{barrier: X, from: srv_compute, to: srv_graphics}"));
}

TEST_CASE("history crosses the frame boundary in the state that both frames read it in") {
    const Outcome outcome = check(R"(
resources: {H: {format: r8_unorm, size: [256, 256], history: true}, Out: *out}
passes:
  - {name: TAA, type: compute, reads: [{resource: H, previous: true}], writes: [H]}
  - {name: Tonemap, reads: [H], writes: [Out]})");
    CHECK(mentions(plan_text(outcome), "H: {state: [srv_graphics, srv_compute]}"));
    CHECK(outcome.run->summary.barriers == 4);
}

TEST_CASE("barriers on adjacent layers are coalesced, and those of a level share a batch") {
    const Outcome outcome = check(R"(
resources: {S: {format: d32_float, size: [256, 256], layers: 3}, Out: *out}
passes:
  - {name: A, writes: [{resource: S, layer: 0}]}
  - {name: B, writes: [{resource: S, layer: 1}]}
  - {name: C, writes: [{resource: S, layer: 2}]}
  - {name: D, reads: [S], writes: [Out]})");
    CHECK(outcome.run->summary.barriers == 4);
    CHECK(outcome.run->summary.barrier_batches == 3);
}

TEST_CASE("a chain needs two buffers, or all of them with aliasing off") {
    constexpr std::string_view frame = R"(
resources: {A: *color, B: *color, C: *color, D: *color, Out: *out}
passes:
  - {name: P1, writes: [A]}
  - {name: P2, reads: [A], writes: [B]}
  - {name: P3, reads: [B], writes: [C]}
  - {name: P4, reads: [C], writes: [D]}
  - {name: P5, reads: [D], writes: [Out]})";
    const Summary summary = check(frame).run->summary;
    CHECK(summary.transient_bytes == 4 * texture_bytes);
    CHECK(summary.peak_live_bytes == 2 * texture_bytes);
    CHECK(summary.heap_bytes == 2 * texture_bytes);
    CHECK(check(frame, {.alias = false}).run->summary.heap_bytes == 4 * texture_bytes);
}

TEST_CASE("queues that no fence orders share no memory, whatever the pass numbers") {
    constexpr std::string_view frame = R"(
resources: {X: *color, Y: *color}
passes:
  - {name: A, type: compute, queue: compute, writes: [X], side_effect: true}
  - {name: B, type: compute, writes: [Y], side_effect: true})";
    CHECK(check(frame).run->summary.heap_bytes == 2 * texture_bytes);
    CHECK(check(frame).run->summary.waits == 0);
    CHECK(check(frame, {.single_queue = true}).run->summary.heap_bytes == texture_bytes);
}

TEST_CASE("a pass with slack goes where memory stays low") {
    const Outcome outcome = check(R"(
resources: {Big: {bytes: 64MiB}, Huge: {bytes: 96MiB}, A: *buffer, B: *buffer, C: *buffer, D: *buffer, Small: *buffer}
passes:
  - {name: Produce, writes: [Big]}
  - {name: P1, writes: [A, Huge]}
  - {name: P2, reads: [A], writes: [B]}
  - {name: P3, reads: [B], writes: [C]}
  - {name: P4, reads: [C], writes: [D]}
  - {name: Reduce, reads: [Huge], writes: [Small]}
  - {name: End, reads: [D, Big, Small], side_effect: true})");
    CHECK(outcome.run->summary.levels == 5);
    CHECK(outcome.run->levels[pass_named(outcome, "Produce")] == 3);
    CHECK(outcome.run->levels[pass_named(outcome, "Reduce")] == 1);
    CHECK(outcome.run->summary.heap_bytes < Bytes{97} << 20U);
}

TEST_CASE("an output that no pass touches still reaches its export state") {
    CHECK(mentions(queues("resources: {X: {bytes: 4, import: storage, export: uniform}}\npasses: []"),
                   "{barrier: X, from: storage, to: uniform}"));
}

TEST_CASE("a compiled plan that the RHI rejects is reported as a bug in fgsim") {
    const Diagnostic bug = compiler_bug({}, {{.code = Code::Race, .message = "details"}});
    CHECK(severity(bug.code) == Severity::Error);
    CHECK(mentions(text_of({bug}), "bug in fgsim"));
    CHECK(mentions(text_of({bug}), "race: details"));
}
