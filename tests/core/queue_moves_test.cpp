// `--order time` keeps an `auto` pass off the graphics queue only where that gains something.

#include <algorithm>
#include <set>

#include <doctest/doctest.h>

#include "helpers/random_frame.hpp"
#include "helpers/yaml.hpp"
#include "pipeline/pipeline.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

using Moves = std::set<PassId>;

Moves moved_passes(const Outcome& outcome) {
    REQUIRE_MESSAGE(outcome.run, text_of(outcome.diagnostics));
    Moves moved;
    for (const PassId pass : outcome.run->timing.order) {
        const QueueKind kind = outcome.device.queues[outcome.run->timing.passes[pass]->queue].kind;
        if (outcome.frame.passes[pass].queue == "auto" && kind != QueueKind::Graphics) {
            moved.insert(pass);
        }
    }
    return moved;
}

/// Each moved pass alone, and each set of moved passes that dependencies connect.
std::set<Moves> moves_and_chains(const Outcome& outcome) {
    const Moves moved = moved_passes(outcome);
    std::set<Moves> groups;
    for (const PassId first : moved) {
        Moves linked{first};
        groups.insert(linked);
        for (std::size_t round = 0; round < moved.size(); ++round) {
            for (const PassId pass : moved) {
                for (const Dependency& dependency : outcome.run->dependencies[pass]) {
                    if (moved.contains(dependency.pass) &&
                        (linked.contains(pass) || linked.contains(dependency.pass))) {
                        linked.insert({pass, dependency.pass});
                    }
                }
            }
        }
        groups.insert(linked);
    }
    return groups;
}

/// The frame with each pass on the queue that the search chose for it, except that `undone` is on graphics.
Frame with_chosen_queues(const Outcome& outcome, const Moves& undone) {
    Frame frame = outcome.frame;
    for (const PassId pass : outcome.run->timing.order) {
        const QueueId queue = outcome.run->timing.passes[pass]->queue;
        frame.passes[pass].queue = undone.contains(pass) ? "graphics" : outcome.device.queues[queue].name;
    }
    return frame;
}

Frame random_frame_with_auto_passes(std::uint64_t seed) {
    Frame frame = random_frame(seed, {.max_passes = 16, .exclusive_percent = seed % 3 == 0 ? 50U : 0U});
    for (Pass& pass : frame.passes) {
        if (pass.type == PassType::Compute || pass.type == PassType::Copy) {
            pass.queue = "auto";
        }
    }
    return frame;
}

constexpr std::string_view short_and_long_work = R"(
resources: {Depth: *buffer, List: *buffer, Args: *buffer, AO: *buffer, Shadow: *buffer}
passes:
  - {name: Prepass, cost: 1ms, writes: [Depth]}
  - {name: Cull, type: compute, queue: auto, cost: 1us, reads: [Depth], writes: [List]}
  - {name: Compact, type: compute, queue: auto, cost: 1us, reads: [List], writes: [Args]}
  - {name: Shadows, cost: 2ms, reads: [Args], writes: [Shadow]}
  - {name: SSAO, type: compute, queue: auto, cost: 1ms, reads: [Depth], writes: [AO]}
  - {name: Light, cost: 1ms, reads: [AO, Shadow], side_effect: true})";

} // namespace

TEST_CASE("only the pass whose overlap pays for its fences leaves graphics") {
    for (const Effort effort : {Effort::Fast, Effort::Normal, Effort::Max}) {
        const Outcome outcome = check(short_and_long_work, {.order = Order::Time, .effort = effort});
        CHECK(moved_passes(outcome) == Moves{pass_named(outcome, "SSAO")});
    }
}

TEST_CASE("no pass leaves graphics where overlap is slower than taking turns") {
    Device contended = device();
    contended.costs.overlap_slowdown_permille = 2500;
    CHECK(moved_passes(check(short_and_long_work, {.order = Order::Time}, contended)).empty());
}

TEST_CASE("a move that gains nothing is undone, even where fences are free") {
    const Outcome outcome = check(R"(
resources: {A: *buffer, B: *buffer}
passes:
  - {name: Draw, cost: 1ms, writes: [A]}
  - {name: Blur, type: compute, queue: auto, cost: 1ms, reads: [A], writes: [B]}
  - {name: Show, cost: 1ms, reads: [B], side_effect: true}
  - {name: Other, type: compute, queue: auto, cost: 1ms, side_effect: true})",
                                  {.order = Order::Time}, device("ideal"));
    CHECK(moved_passes(outcome) == Moves{pass_named(outcome, "Other")});
    CHECK(outcome.run->summary.waits == 0);
}

TEST_CASE("putting one moved pass or one chain back on graphics gains nothing") {
    std::size_t trials = 0;
    std::size_t gains = 0;
    for (std::uint64_t seed = 0; seed < 120; ++seed) {
        INFO("seed ", seed);
        const CompileOptions options{.order = Order::Time, .effort = seed % 4 == 0 ? Effort::Normal : Effort::Fast};
        const Outcome outcome = check_built_frame(random_frame_with_auto_passes(seed), device(), options);
        for (const Moves& undone : moves_and_chains(outcome)) {
            const Outcome other = check_built_frame(with_chosen_queues(outcome, undone), device(), options);
            REQUIRE_MESSAGE(other.run, text_of(other.diagnostics));
            // This is a new search for the order, which may happen to batch the barriers better.
            const Duration gain = outcome.run->summary.frame - other.run->summary.frame;
            CHECK(gain <= 2 * outcome.device.costs.barrier_batch);
            ++trials;
            gains += gain > Duration() ? 1 : 0;
        }
    }
    CHECK(trials > 100);
    CHECK(gains * 20 <= trials);
}
