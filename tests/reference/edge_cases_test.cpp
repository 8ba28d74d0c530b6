#include <doctest/doctest.h>

#include "helpers/yaml.hpp"
#include "io/plan/plan_reader.hpp"
#include "reference/reference.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

/// Returns the software RHI's error codes, and checks that the reference agrees on whether the plan is valid.
std::string agreed_error_codes(std::string_view frame, std::string_view plan) {
    const Outcome outcome = check(frame);
    const Result<Plan> read = read_plan(std::string(plan), "plan.yaml", outcome.frame, outcome.device);
    REQUIRE_MESSAGE(read.value, text_of(read.diagnostics));
    std::string found = error_codes(verify(frame, plan));
    CHECK(reference::broken_rules(outcome.frame, *read.value, outcome.device).empty() == found.empty());
    return found;
}

constexpr std::string_view write_then_read = R"(
resources: {X: *buffer, Y: *buffer}
passes:
  - {name: A, type: compute, writes: [X]}
  - {name: B, type: compute, reads: [X], side_effect: true})";

} // namespace

TEST_CASE("a raster pass with no attachment fits any render pass, but does not join two sizes") {
    constexpr std::string_view frame = R"(
resources: {Big: *color, Small: {format: r8_unorm, size: [8, 8]}}
passes:
  - {name: A, writes: [Big], side_effect: true}
  - {name: B, side_effect: true}
  - {name: C, writes: [Small], side_effect: true})";
    const std::string start = "queues: {graphics: [{barrier: Big, from: undefined, to: color_target}, {barrier: Small, "
                              "from: undefined, to: color_target}, {pass: A}, {pass: B, merge: true}, ";
    CHECK(agreed_error_codes(frame, start + "{pass: C}]}") == "");
    CHECK(agreed_error_codes(frame, start + "{pass: C, merge: true}]}") == "bad-merge");
}

TEST_CASE("an 'after' that names a culled pass does not bind a plan that runs it") {
    CHECK(agreed_error_codes("passes: [{name: A}, {name: B, after: [A], side_effect: true}]",
                             "queues: {graphics: [{pass: B}, {pass: A}]}") == "");
}

TEST_CASE("memory that is taken between the halves of a split barrier breaks the barrier") {
    CHECK(agreed_error_codes(write_then_read, R"(
heaps: [{bytes: 65536}]
resources: {X: {heap: 0}, Y: {heap: 0}}
queues:
  graphics:
    - {barrier: X, from: undefined, to: storage, split: begin}
    - {barrier: Y, from: undefined, to: storage}
    - {barrier: X, from: undefined, to: storage, split: end}
    - {pass: A}
    - {barrier: X, from: storage, to: srv_compute}
    - {pass: B})") == "bad-split");
}

TEST_CASE("a release needs no acquire if the contents are discarded") {
    constexpr std::string_view frame = "resources: {X: {bytes: 256, sharing: exclusive}}\npasses: [{name: A, type: "
                                       "compute, writes: [X], side_effect: true}]";
    const std::string start = "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, {barrier: X, "
                              "from: storage, to: storage, release: compute}";
    CHECK(agreed_error_codes(frame, start + "]}") == "");
    CHECK(agreed_error_codes(frame, start + ", {discard: X}]}") == "");
    CHECK(agreed_error_codes(frame, start + ", {barrier: X, from: storage, to: uniform}]}") == "ownership");
}

TEST_CASE("a release may be acquired in the next frame") {
    CHECK(agreed_error_codes(R"(
resources: {X: {bytes: 256, import: storage, sharing: exclusive}}
passes:
  - {name: A, type: compute, modifies: [X]}
  - {name: B, type: compute, modifies: [X]})",
                             R"(
queues:
  graphics:
    - {wait: compute, value: 1, previous: true}
    - {barrier: X, from: storage, to: storage, acquire: compute}
    - {pass: A}
    - {barrier: X, from: storage, to: storage, release: compute}
    - {signal: 1}
  compute:
    - {wait: graphics, value: 1}
    - {barrier: X, from: storage, to: storage, acquire: graphics}
    - {pass: B}
    - {barrier: X, from: storage, to: storage, release: graphics}
    - {signal: 1})") == "");
}

TEST_CASE("one mistake gives one finding") {
    const std::string claim = "{barrier: X, from: undefined, to: storage}, ";
    const std::string change = "{barrier: X, from: storage, to: srv_compute";
    SUBCASE("a pass that also runs too early") {
        CHECK(agreed_error_codes(write_then_read, "queues: {graphics: [{pass: A}, " + claim + "{pass: A}, " + change +
                                                      "}, {pass: B}]}") == "duplicate-pass");
    }
    SUBCASE("the halves of a split barrier swapped") {
        CHECK(agreed_error_codes(write_then_read, "queues: {graphics: [" + claim + "{pass: A}, " + change +
                                                      ", split: end}, " + change + ", split: begin}, {pass: B}]}") ==
              "bad-split");
    }
    SUBCASE("a barrier on a queue that cannot run it") {
        CHECK(agreed_error_codes(write_then_read, "queues: {graphics: [" + claim + "{pass: A}, {pass: B}], copy: [" +
                                                      change + "}]}") == "illegal-queue");
    }
}

TEST_CASE("contents that a barrier from undefined destroys are not blamed on ownership") {
    CHECK(agreed_error_codes(R"(
resources: {X: {bytes: 256, sharing: exclusive}}
passes:
  - {name: A, type: compute, writes: [X]}
  - {name: B, type: compute, reads: [X], side_effect: true})",
                             R"(
queues:
  graphics: [{wait: compute, value: 1, previous: true}, {barrier: X, from: undefined, to: storage}, {pass: A}, {signal: 1}]
  compute: [{wait: graphics, value: 1}, {barrier: X, from: undefined, to: srv_compute}, {pass: B}, {signal: 1}])") ==
          "wrong-contents");
}

TEST_CASE("a discard may run before a claim on another queue, and so must follow the memory's last user too") {
    CHECK(agreed_error_codes(R"(
resources: {X: *buffer, Y: {format: r8_unorm, size: [8, 8], mips: 2}}
passes:
  - {name: A, type: compute, writes: [X], side_effect: true}
  - {name: B, type: compute, writes: [{resource: Y, mip: 1}], side_effect: true})",
                             R"(
heaps: [{bytes: 65536}]
resources: {X: {heap: 0}, Y: {heap: 0}}
queues:
  graphics: [{wait: compute, value: 1, previous: true}, {signal: 1}, {discard: Y, mip: 0}, {signal: 2}]
  compute:
    - {wait: graphics, value: 1}
    - {barrier: X, from: undefined, to: storage}
    - {pass: A}
    - {barrier: Y, from: undefined, to: storage, mip: 1}
    - {pass: B}
    - {signal: 1})") == "alias-overlap");
}
