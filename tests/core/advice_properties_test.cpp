#include <algorithm>
#include <array>
#include <map>

#include <doctest/doctest.h>

#include "advise/advice.hpp"
#include "helpers/random_frame.hpp"
#include "helpers/yaml.hpp"
#include "io/frame/frame_writer.hpp"
#include "pipeline/pipeline.hpp"

using namespace fgsim;
using namespace fgsim::test;

namespace {

Frame frame_for(std::uint64_t seed, const Device& profile) {
    Frame frame = random_frame(seed, {.max_passes = 12,
                                      .max_resources = 6,
                                      .exclusive_percent = seed % 3 == 0 ? 50U : 0U,
                                      .mostly_raster = profile.tiles.enabled,
                                      .exact_uses = seed % 5 < 2,
                                      .host_and_copies = seed % 5 == 1,
                                      .api = profile.api});
    if (seed % 3 == 1) {
        frame.cpu = FrameCpu{.render_thread = std::chrono::microseconds(seed % 8 * 100),
                             .task_threads = static_cast<std::uint32_t>(seed % 2),
                             .frames_in_flight = static_cast<std::uint32_t>(1 + seed % 4)};
        for (Pass& pass : frame.passes) {
            pass.cpu = pass.type == PassType::Host ? std::nullopt : std::optional<PassCpu>(Draws{200});
        }
    }
    return frame;
}

CompileOptions options_for(std::uint64_t seed) {
    constexpr std::array orders{Order::Levels, Order::Declared, Order::Levels, Order::Memory, Order::Time};
    return {.order = orders[seed / 2 % orders.size()],
            .cull = seed % 11 > 2,
            .alias = seed % 17 != 0,
            .single_queue = seed % 13 == 0,
            .effort = Effort::Fast};
}

Goal goal_for(std::uint64_t seed, const Summary& summary) {
    switch (seed % 8) {
    case 0: return {.heap = summary.heap_bytes / 4 * 3};
    case 1: return {.frame_time = summary.frame * 9 / 10};
    case 2: return {.memory = summary.total_bytes / 10 * 9, .frame_time = summary.frame};
    default: return {};
    }
}

void require_figures(const Outcome& outcome, const Figures& figures) {
    REQUIRE_MESSAGE(outcome.run, text_of(outcome.diagnostics));
    const MeasuredPlan& run = *outcome.run;
    REQUIRE(run.summary.frame.count() == figures.frame.count());
    REQUIRE(run.summary.heap_bytes == figures.heap);
    REQUIRE(run.summary.total_bytes == figures.total);
    REQUIRE(run.summary.waits == figures.waits);
    REQUIRE(run.timing.pacing.has_value() == figures.pacing.has_value());
    if (figures.pacing) {
        REQUIRE(run.timing.pacing->interval.count() == figures.pacing->interval.count());
        REQUIRE(run.timing.pacing->latency.count() == figures.pacing->latency.count());
    }
}

bool gains_half_a_percent(const Figures& before, const Figures& after) {
    const auto gains = [](auto from, auto to) { return to < from && (from - to) * 200 >= from; };
    return gains(before.frame, after.frame) || gains(before.heap, after.heap) || gains(before.total, after.total) ||
           (before.pacing && (gains(before.pacing->interval, after.pacing->interval) ||
                              gains(before.pacing->latency, after.pacing->latency)));
}

void require_valid_advice(const Outcome& outcome, const Device& profile, const AdviceList& list, const Advice& advice) {
    const std::string text = frame_to_yaml(advice.frame);
    INFO("advice ", advice.id, ": ", advice.message, "\n", text);
    const Outcome changed = check_frame(text, "changed.yaml", profile, advice.options);
    require_figures(changed, advice.figures);
    REQUIRE(error_codes(changed.diagnostics) == "");
    for (const std::string& pass : advice.passes) {
        REQUIRE_NOTHROW(pass_named(outcome, pass));
    }
    for (const std::string& resource : advice.resources) {
        REQUIRE_NOTHROW(resource_named(outcome, resource));
    }
    if (advice.kind == AdviceKind::History) {
        return;
    }
    // A change must not gain by having the compiler cull a pass.
    for (const PassId pass : outcome.frame.passes.ids()) {
        const std::string& pass_name = outcome.frame.passes[pass].name;
        INFO("pass ", pass_name);
        REQUIRE((!outcome.run->timing.passes[pass] || changed.run->timing.passes[pass_named(changed, pass_name)]));
    }
    REQUIRE((list.goal.any() || gains_half_a_percent(list.before, advice.figures)));
}

} // namespace

TEST_CASE("the written frame of every advice gives the figures that were promised") {
    constexpr std::array profiles{"generic", "vulkan", "mobile", "d3d12", "d3d12-enhanced", "ideal", "d3d12-tier1"};
    std::map<AdviceKind, std::size_t> seen;
    constexpr std::uint64_t usual_seeds = 105;
    for (std::uint64_t seed = 0; seed < seeds(usual_seeds); ++seed) {
        const Device profile = device(profiles[seed % profiles.size()]);
        const std::string text = frame_to_yaml(frame_for(seed, profile));
        INFO("seed ", seed, " on ", profile.name, "\n", text);
        const Outcome outcome = check(text, options_for(seed), profile);
        REQUIRE_MESSAGE(outcome.run, text_of(outcome.diagnostics));
        const AdviceList list = advise(outcome, goal_for(seed, outcome.run->summary));
        require_figures(outcome, list.before);
        for (const Advice& advice : list.advice) {
            require_valid_advice(outcome, profile, list, advice);
            ++seen[advice.kind];
        }
    }
    // A shorter run need not meet every kind.
    if (seeds(usual_seeds) < usual_seeds) {
        return;
    }
    for (const AdviceKind kind : {AdviceKind::Queue, AdviceKind::Order, AdviceKind::Dependency, AdviceKind::Format,
                                  AdviceKind::Size, AdviceKind::FramesInFlight, AdviceKind::TaskThreads,
                                  AdviceKind::Cost, AdviceKind::History, AdviceKind::Combination}) {
        CHECK_MESSAGE(seen[kind] > 0, name(kind));
    }
}
