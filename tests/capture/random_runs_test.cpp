#include <cstdlib>

#include <doctest/doctest.h>

#include "capture/written_run.hpp"
#include "helpers/random.hpp"
#include "helpers/random_frame.hpp"
#include "helpers/yaml.hpp"
#include "model/states.hpp"
#include "pipeline/pipeline.hpp"

namespace fgsim::test {
namespace {

std::uint64_t seed_count() {
    const char* text = std::getenv("FGSIM_SEEDS");
    return text != nullptr ? std::strtoull(text, nullptr, 10) : 100;
}

/// A random frame with only what a program's calls can say. A history resource becomes two that take turns.
Frame program_frame(std::uint64_t seed, Api api, bool odd) {
    Frame frame = random_frame(seed, {.exclusive_percent = 30, .exact_uses = true, .api = api});
    IdVector<ResourceId, ResourceId> twins(frame.resources.size());
    for (const ResourceId id : twins.ids()) {
        if (Resource twin = frame.resources[id]; twin.history) {
            twin.name += " twin";
            twin.history = frame.resources[id].history = false;
            twins[id] = frame.resources.add(std::move(twin));
        }
    }
    for (Pass& pass : frame.passes) {
        pass.after.clear();
        pass.side_effect = false;
        pass.pinned = false;
        pass.enabled = true;
        for (Use& use : pass.uses) {
            use.resource = twins[use.resource].valid() && use.previous != odd ? twins[use.resource] : use.resource;
            use.previous = false;
            use.store = use.access == Access::Read ? std::nullopt : use.store;
        }
    }
    // So that the analysis of this frame finds contents wherever it reads.
    for (Resource& resource : frame.resources) {
        resource.import_state = State::Common;
        resource.memoryless = false;
    }
    return frame;
}

std::vector<std::pair<std::uint32_t, std::uint32_t>> edges_of(const Frame& frame) {
    const Dependencies dependencies = find_dependencies(frame, analyze(frame, device()).flow, enabled_passes(frame));
    std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
    for (const PassId pass : dependencies.ids()) {
        for (const Dependency& dependency : dependencies[pass]) {
            edges.emplace_back(dependency.pass.index(), pass.index());
        }
    }
    return edges;
}

TEST_CASE("the steady frame of a run of a random frame has that frame's dependencies") {
    for (std::uint64_t seed = 1; seed <= seed_count(); ++seed) {
        CAPTURE(seed);
        WrittenRun run("");
        for (int frame = 1; frame <= 4; ++frame) {
            run.add_frame(program_frame(seed, Api::D3d12, frame % 2 != 0), true);
        }
        const capture::SteadyFrame steady = run.steady();
        INFO(yaml_of(steady));
        REQUIRE(complaints_about(steady) == "");
        REQUIRE(edges_of(steady.frame) == edges_of(program_frame(seed, Api::D3d12, false)));
    }
}

TEST_CASE("a steady frame is accepted whatever its passes combine, assume or leave unwritten") {
    for (std::uint64_t seed = 1; seed <= seed_count(); ++seed) {
        CAPTURE(seed);
        Frame frame = program_frame(seed, Api::D3d12Enhanced, false);
        Random random(seed);
        for (Pass& pass : frame.passes) {
            for (const Use& use : std::vector(frame.passes[PassId(random.below(frame.passes.size()))].uses)) {
                const State state =
                    use.state.value_or(default_state(pass.type, use.access, frame.resources[use.resource]));
                // Shaders and copies may touch anything, but a render pass has one set of attachments.
                const bool is_depth_storage = state == State::Storage && frame.resources[use.resource].format &&
                                              !frame.resources[use.resource].format->is_color();
                if (allowed_states(pass.type).includes(state) &&
                    allowed_states(frame.resources[use.resource]).includes(state) &&
                    !(attachment_states | State::ResolveDst).includes(state) && !is_depth_storage &&
                    (pass.type != PassType::AccelBuild || !frame.resources[use.resource].format)) {
                    pass.uses.push_back({.resource = use.resource,
                                         .access = use.access,
                                         .state = state,
                                         .range = use.range,
                                         .assumed = random.percent(30)});
                }
            }
        }
        WrittenRun run("");
        for (std::uint32_t count = random.between(1, 4); count > 0; --count) {
            run.add_frame(frame, true);
        }
        const capture::SteadyFrame steady = run.steady();
        INFO(yaml_of(steady));
        REQUIRE(complaints_about(steady) == "");
    }
}

} // namespace
} // namespace fgsim::test
