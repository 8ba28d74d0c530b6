#include <doctest/doctest.h>

#include "helpers/yaml.hpp"

using namespace fgsim;
using namespace fgsim::test;
using namespace std::chrono_literals;

namespace {

constexpr std::string_view fork_and_join = R"(
resources: {X: *buffer, Y: *buffer, Z: *buffer}
passes:
  - {name: A, cost: 1ms, writes: [X]}
  - {name: Async, type: compute, queue: compute, cost: 2ms, reads: [X], writes: [Y]}
  - {name: B, cost: 3ms, reads: [X], writes: [Z]}
  - {name: C, cost: 1ms, reads: [Y, Z], side_effect: true})";

} // namespace

TEST_CASE("on the ideal device queues overlap for free") {
    const Timing timing = check(fork_and_join, {}, device("ideal")).run->timing;
    CHECK(timing.frame == 5ms);
    CHECK(timing.critical_path == 5ms);
    CHECK(timing.critical_passes == std::vector{PassId(0), PassId(2), PassId(3)});
    CHECK(timing.passes[PassId(1)]->span.start == 1ms);
    CHECK(timing.queues[QueueId(1)].busy == 2ms);
    CHECK(timing.queues[QueueId(1)].idle == 3ms);
    CHECK(check(fork_and_join, {.single_queue = true}, device("ideal")).run->timing.frame == 7ms);
}

TEST_CASE("passes are slower only while they overlap") {
    Device slow = device("ideal");
    slow.costs.overlap_slowdown_permille = 1500;
    // 2 ms of each at two thirds of the speed, then B's last 1 ms alone.
    CHECK(check(fork_and_join, {}, slow).run->timing.frame == 1ms + 3ms + 1ms + 1ms);
}

TEST_CASE("a fence costs time only where its queue is really waiting") {
    Device slow = device("ideal");
    slow.costs.fence = 400us;
    CHECK(check(fork_and_join, {}, slow).run->timing.frame == 5ms);
    slow.costs.fence = 600us;
    CHECK(check(fork_and_join, {}, slow).run->timing.frame == 1ms + 600us + 2ms + 600us + 1ms);
}

TEST_CASE("a batch has one fixed cost, plus a cost for each barrier") {
    Device slow = device("ideal");
    slow.costs.barrier_batch = 10us;
    slow.costs.barrier = 1us;
    CHECK(
        check(
            "resources: {X: *buffer, Y: *buffer}\npasses: [{name: A, cost: 100us, writes: [X, Y], side_effect: true}]",
            {}, slow)
            .run->timing.frame == 112us);
}

TEST_CASE("a missing cost comes from the bytes accessed, counted twice for a modify") {
    const Timing timing = check("resources: {X: {bytes: 4000000, import: storage}}\npasses: [{name: A, modifies: [X]}]",
                                {}, device("ideal"))
                              .run->timing;
    CHECK(timing.passes[PassId(0)]->estimated);
    CHECK(timing.frame == 2us + 20us);
}
