#include <doctest/doctest.h>

#include "helpers/yaml.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

constexpr std::string_view write_then_read = R"(
resources: {X: *buffer}
passes:
  - {name: A, type: compute, writes: [X]}
  - {name: B, type: compute, reads: [X], side_effect: true})";

constexpr std::string_view write_then_modify = R"(
resources: {X: *buffer}
passes:
  - {name: A, type: compute, writes: [X]}
  - {name: B, type: compute, modifies: [X], side_effect: true})";

constexpr std::string_view two_scratch_buffers = R"(
resources: {X: *buffer, Y: *buffer}
passes:
  - {name: A, type: compute, writes: [X], side_effect: true}
  - {name: B, type: compute, writes: [Y], side_effect: true})";

constexpr std::string_view draw = "resources: {Out: *out}\npasses: [{name: A, writes: [Out]}]";

std::string diagnostic_codes(std::string_view frame, std::string_view plan) {
    return codes(verify(frame, plan));
}

} // namespace

TEST_CASE("rule 1: state") {
    CHECK(diagnostic_codes(write_then_read,
                           "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, "
                           "{barrier: X, from: storage, to: [srv_compute, uniform]}, {pass: B}]}") == "");
    CHECK(diagnostic_codes(write_then_read,
                           "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, {pass: B}]}") ==
          "state-mismatch");
    CHECK(diagnostic_codes(write_then_read,
                           "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, "
                           "{barrier: X, from: copy_dst, to: srv_compute}, {pass: B}]}") == "state-mismatch");
    // One missing barrier gives one finding, however many readers it affects.
    CHECK(diagnostic_codes(
              std::string(write_then_read) + "\n  - {name: C, type: compute, reads: [X], side_effect: true}",
              "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, {pass: B}, {pass: C}]}") ==
          "state-mismatch");
    // This plan is valid in the first frame only.
    CHECK(diagnostic_codes(
              write_then_read,
              "resources: {X: {state: uniform}}\nqueues: {graphics: [{barrier: X, from: uniform, to: storage}, "
              "{pass: A}, {barrier: X, from: storage, to: srv_compute}, {pass: B}]}") == "state-mismatch");
}

TEST_CASE("rule 2: order") {
    CHECK(diagnostic_codes(write_then_modify,
                           "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, {pass: B}]}") ==
          "hazard");
    CHECK(diagnostic_codes(
              write_then_modify,
              "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}], compute: [{pass: B}]}") ==
          "race race");
    CHECK(diagnostic_codes(write_then_modify, R"(
queues:
  graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, {signal: 1}, {wait: compute, value: 1}, {pass: B}]
  compute: [{wait: graphics, value: 1}, {signal: 1}])") == "");
    CHECK(diagnostic_codes(write_then_modify, R"(
queues:
  graphics: [{barrier: X, from: undefined, to: storage}, {signal: 1}, {pass: A}, {wait: compute, value: 1}, {pass: B}]
  compute: [{wait: graphics, value: 1}, {signal: 1}])") == "hazard");
}

TEST_CASE("rule 3: aliasing") {
    const std::string memory = "heaps: [{bytes: 65536}]\nresources: {X: {heap: 0}, Y: {heap: 0}}\n";
    CHECK(diagnostic_codes(two_scratch_buffers,
                           memory + "queues: {graphics: [{barrier: X, from: undefined, to: storage}, "
                                    "{pass: A}, {barrier: Y, from: undefined, to: storage}, {pass: B}]}") == "");
    // The uses are ordered within the frame, but not with those of the next frame.
    CHECK(diagnostic_codes(two_scratch_buffers, memory + R"(
queues:
  graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, {signal: 1}]
  compute: [{wait: graphics, value: 1}, {barrier: Y, from: undefined, to: storage}, {pass: B}])") == "alias-overlap");
    CHECK(diagnostic_codes(two_scratch_buffers, R"(
heaps: [{bytes: 65536}]
resources: {X: {heap: 0, state: storage}, Y: {heap: 0, state: storage}}
queues: {graphics: [{pass: A}, {barrier: X, from: storage, to: storage}, {pass: B}, {barrier: Y, from: storage, to: storage}]})") ==
          "alias-overlap");
}

TEST_CASE("rule 4: contents") {
    CHECK(diagnostic_codes(write_then_read,
                           "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, "
                           "{barrier: X, from: undefined, to: srv_compute}, {pass: B}]}") == "wrong-contents");
    CHECK(diagnostic_codes(write_then_read,
                           "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, "
                           "{discard: X}, {barrier: X, from: storage, to: srv_compute}, {pass: B}]}") ==
          "wrong-contents");
    CHECK(diagnostic_codes(
              draw, "queues: {graphics: [{barrier: Out, from: undefined, to: color_target}, {pass: A}, {barrier: "
                    "Out, from: undefined, to: present}]}") == "wrong-contents");
}

TEST_CASE("rule 5: imports") {
    CHECK(
        diagnostic_codes(draw, "queues: {graphics: [{barrier: Out, from: undefined, to: color_target}, {pass: A}]}") ==
        "final-state");
    CHECK(diagnostic_codes("resources: {X: {bytes: 4, import: storage}}\npasses: [{name: A, modifies: [X]}]",
                           "queues: {graphics: [{pass: A}]}") == "hazard");
    CHECK(diagnostic_codes(
              "resources: {X: {bytes: 4, import: storage, export: uniform}}\npasses: [{name: A, modifies: [X]}]",
              "queues: {graphics: [{pass: A}, {barrier: X, from: storage, to: uniform}]}") == "");
}

TEST_CASE("rule 6: queues") {
    CHECK(diagnostic_codes("passes: [{name: A, side_effect: true}]", "queues: {compute: [{pass: A}]}") ==
          "illegal-queue");
    CHECK(diagnostic_codes(write_then_read,
                           "queues: {compute: [{barrier: X, from: undefined, to: storage}, {pass: A}, "
                           "{barrier: X, from: storage, to: [srv_compute, vertex]}, {pass: B}]}") == "illegal-queue");
}

TEST_CASE("rule 7: completeness") {
    constexpr std::string_view ordered =
        "passes: [{name: A, type: copy, side_effect: true}, {name: B, side_effect: true, after: [A]}, {name: Culled}]";
    CHECK(diagnostic_codes(ordered, "queues: {graphics: [{pass: Culled}, {pass: A}, {pass: B}]}") == "");
    CHECK(diagnostic_codes(ordered, "queues: {graphics: [{pass: B}]}") == "missing-pass");
    CHECK(diagnostic_codes(ordered, "queues: {graphics: [{pass: A}, {pass: B}, {pass: B}]}") == "duplicate-pass");
    CHECK(diagnostic_codes(ordered, "queues: {graphics: [{pass: B}, {pass: A}]}") == "order");
    CHECK(diagnostic_codes(ordered, "queues: {graphics: [{pass: B}], copy: [{pass: A}]}") == "order");
    CHECK(diagnostic_codes(ordered,
                           "queues: {graphics: [{wait: copy, value: 2}, {pass: B}], copy: [{pass: A}, {signal: 1}]}") ==
          "deadlock");
    CHECK(diagnostic_codes(ordered,
                           "queues: {graphics: [{wait: copy, value: 1}, {pass: B}, {signal: 1}], copy: [{wait: "
                           "graphics, value: 1}, {pass: A}, {signal: 1}]}") == "deadlock");

    const std::string commands = "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, {barrier: "
                                 "X, from: storage, to: srv_compute}, {pass: B}]}";
    CHECK(diagnostic_codes(write_then_read, "heaps: [{bytes: 1MiB}]\nresources: {X: {heap: 0, offset: 256}}\n" +
                                                commands) == "bad-placement");
    CHECK(diagnostic_codes(write_then_read, "heaps: [{bytes: 65536}]\nresources: {X: {heap: 0, offset: 65536}}\n" +
                                                commands) == "bad-placement");
    CHECK(diagnostic_codes(draw, R"(
heaps: [{bytes: 1MiB}]
resources: {Out: {heap: 0}}
queues: {graphics: [{barrier: Out, from: undefined, to: color_target}, {pass: A}, {barrier: Out, from: color_target, to: present}]})") ==
          "bad-placement");
}

TEST_CASE("rule 8: split barriers") {
    const auto plan = [](std::string_view middle, std::string_view compute = "") {
        return diagnostic_codes(write_then_read,
                                "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, " +
                                    std::string(middle) + "], compute: [" + std::string(compute) + "]}");
    };
    const std::string begin = "{barrier: X, from: storage, to: srv_compute, split: begin}";
    const std::string end = "{barrier: X, from: storage, to: srv_compute, split: end}";
    CHECK(plan(begin + ", " + end + ", {pass: B}") == "");
    CHECK(plan(begin + ", {pass: B}") == "bad-split");
    CHECK(plan(end + ", {pass: B}") == "bad-split");
    CHECK(plan(begin + ", {pass: B}, " + end) == "bad-split");
    CHECK(plan(begin + ", {barrier: X, from: storage, to: [srv_compute, uniform], split: end}, {pass: B}") ==
          "bad-split");
    CHECK(plan(begin + ", {signal: 1}, {wait: compute, value: 1}, {pass: B}",
               "{wait: graphics, value: 1}, " + end + ", {signal: 1}") == "bad-split");
}

TEST_CASE("rule 9: merged passes") {
    const auto plan = [](std::string_view second, std::string_view middle) {
        return diagnostic_codes(
            "resources: {C: {format: r8_unorm, size: [8, 8], import: undefined}, Small: {format: r8_unorm, "
            "size: [4, 4], import: undefined}}\n"
            "passes: [{name: A, writes: [C]}, {name: B, side_effect: true, " +
                std::string(second) + "}]",
            "queues: {graphics: [{barrier: C, from: undefined, to: color_target}, {pass: A}, " + std::string(middle) +
                "{pass: B, merge: true}]}");
    };
    CHECK(plan("modifies: [C]", "") == "");
    CHECK(plan("reads: [{resource: C, as: input_attachment}]",
               "{barrier: C, from: color_target, to: input_attachment}, ") == "");
    CHECK(plan("modifies: [C]", "{signal: 1}, ") == "bad-merge");
    CHECK(plan("reads: [C]", "{barrier: C, from: color_target, to: srv_graphics}, ") == "bad-merge");
    CHECK(plan("writes: [Small]", "{barrier: Small, from: undefined, to: color_target}, ") == "bad-merge");
    CHECK(plan("type: compute", "") == "bad-merge");
    // Only attachments are ordered by a render pass.
    CHECK(diagnostic_codes(
              "resources: {X: *buffer}\npasses: [{name: A, writes: [X]}, {name: B, modifies: [X], side_effect: true}]",
              "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, {pass: B, merge: true}]}") ==
          "hazard");
}

TEST_CASE("rule 10: ownership") {
    const auto plan = [](std::string_view use, std::string_view release, std::string_view acquire) {
        return diagnostic_codes(
            "resources: {X: {bytes: 4, sharing: exclusive}}\npasses: [{name: A, type: compute, writes: [X], "
            "side_effect: true}, {name: B, type: compute, side_effect: true, " +
                std::string(use) + ": [X]}]",
            "queues:\n  graphics: [{wait: compute, value: 1, previous: true}, {barrier: X, from: undefined, "
            "to: storage}, {pass: A}, " +
                std::string(release) + "{signal: 1}]\n  compute: [{wait: graphics, value: 1}, " + std::string(acquire) +
                "{pass: B}, {signal: 1}]");
    };
    const std::string release = "{barrier: X, from: storage, to: storage, release: compute}, ";
    const std::string acquire = "{barrier: X, from: storage, to: storage, acquire: graphics}, ";
    CHECK(plan("modifies", release, acquire) == "");
    CHECK(plan("writes", "", "") == "");
    CHECK(plan("modifies", "", "") == "ownership");
    CHECK(plan("modifies", release, "") == "ownership");
    CHECK(plan("modifies", "", acquire) == "ownership");
    CHECK(plan("modifies", release, "{barrier: X, from: storage, to: storage, acquire: copy}, ") == "ownership");
    CHECK(plan("reads", release, "{barrier: X, from: storage, to: srv_compute, acquire: graphics}, ") == "ownership");
}

TEST_CASE("redundant barriers and waits") {
    const auto plan = [](std::string_view middle) {
        return diagnostic_codes(write_then_read,
                                "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, "
                                "{barrier: X, from: storage, to: srv_compute}, " +
                                    std::string(middle) + "{pass: B}], copy: [{signal: 1}]}");
    };
    CHECK(plan("") == "");
    CHECK(plan("{barrier: X, from: srv_compute, to: srv_compute}, ") == "redundant-barrier");
    CHECK(plan("{barrier: X, from: srv_compute, to: copy_src}, {barrier: X, from: copy_src, to: srv_compute}, ") ==
          "redundant-barrier");
    CHECK(plan("{wait: copy, value: 1}, ") == "redundant-wait");
    // Either barrier of the pair is redundant, but not both.
    CHECK(diagnostic_codes(write_then_modify,
                           "queues: {graphics: [{barrier: X, from: undefined, to: storage}, {pass: A}, "
                           "{barrier: X, from: storage, to: storage}, "
                           "{barrier: X, from: storage, to: storage}, {pass: B}]}") == "redundant-barrier");
}

TEST_CASE("a malformed plan gets a located error") {
    const auto located_code = [](std::string_view plan) {
        const Diagnostics found = verify(write_then_read, "\n" + std::string(plan));
        REQUIRE(found.size() == 1);
        CHECK(found.front().location.line == 2);
        return codes(found);
    };
    CHECK(located_code("queues: {graphics: [{pass: C}]}") == "unknown-name");
    CHECK(located_code("queues: {video: []}") == "unknown-name");
    CHECK(located_code("resources: {X: {heap: 0}}") == "bad-placement");
    CHECK(located_code("queues: {graphics: [{barrier: X, from: undefined, to: uav}]}") == "bad-value");
    CHECK(located_code("queues: {graphics: [{barrier: X, from: undefined, to: [storage, uniform]}]}") == "bad-value");
    CHECK(located_code("queues: {graphics: [{barrier: X, from: undefined, to: color_target}]}") == "illegal-use");
    CHECK(located_code("queues: {graphics: [{discard: X, mip: 1}]}") == "bad-range");
    CHECK(located_code("queues: {graphics: [{discard: X, previous: true}]}") == "illegal-use");
    CHECK(located_code("queues: {graphics: [{signal: 2}, {signal: 2}]}") == "bad-value");
}
