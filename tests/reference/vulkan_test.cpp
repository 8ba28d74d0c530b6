#include <algorithm>
#include <cstdlib>
#include <functional>
#include <map>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "helpers/random_frame.hpp"
#include "helpers/yaml.hpp"
#include "io/frame/frame_writer.hpp"
#include "io/plan/plan_writer.hpp"
#include "model/queues.hpp"
#include "reference/reference.hpp"
#include "reference/vulkan_scenario.hpp"
#include "rhi/verify.hpp"

using namespace fgsim;
using namespace fgsim::test;
using reference::BrokenRules;
using reference::Scenario;

namespace {

constexpr std::uint64_t usual_vulkan_seeds = 3'000;

/// FGSIM_SEEDS asks for a longer or a shorter run.
std::uint64_t vulkan_seeds() {
    const char* given = std::getenv("FGSIM_SEEDS");
    return given != nullptr ? std::stoull(given) : usual_vulkan_seeds;
}

const Device& vulkan_device() {
    static const Device with_host = [] {
        Device result = device("vulkan");
        add_host_queue(result);
        return result;
    }();
    return with_host;
}

BrokenRules reference_verdict(const Scenario& scenario) {
    return reference::broken_rules(scenario.frame, scenario.plan, vulkan_device());
}

/// Returns nothing if the frame has an error.
std::optional<Diagnostics> rhi_verdict(Scenario& scenario, VerifyLevel level = VerifyLevel::ErrorsOnly) {
    const Analysis analysis = analyze(scenario.frame, vulkan_device());
    if (has_errors(analysis.diagnostics)) {
        return std::nullopt;
    }
    return verify_plan(scenario.frame, analysis, scenario.plan, vulkan_device(), level);
}

/// Walks from a generated plan through random changes that keep it valid. With `near_miss` it ends with one that does
/// not.
Scenario scenario_of(std::uint64_t seed, bool near_miss) {
    Random random(seed);
    Scenario scenario =
        reference::synchronize(reference::random_schedule(vulkan_device(), random), vulkan_device(), random);
    const std::uint32_t changes = random.below(8);
    for (std::uint32_t tries = 0; tries < (near_miss ? 30 : changes); ++tries) {
        Scenario next = scenario;
        reference::mutate_exact_plan(next, vulkan_device(), random);
        if (reference_verdict(next).empty()) {
            scenario = std::move(next);
        } else if (near_miss && tries >= changes / 2) {
            return next;
        }
    }
    return scenario;
}

std::string code_names(const BrokenRules& codes) {
    std::string text;
    for (const Code code : codes) {
        text += fmt::format(" {}", name(code));
    }
    return text;
}

/// Returns how the two verifiers disagree, or nothing.
std::string disagreement(Scenario scenario) {
    const std::optional<Diagnostics> found = rhi_verdict(scenario);
    if (!found) {
        return "the frame has an error";
    }
    const BrokenRules expected = reference_verdict(scenario);
    if (has_errors(*found) == !expected.empty()) {
        return "";
    }
    return expected.empty() ? "false alarm" + code_names({found->front().code}) : "missed" + code_names(expected);
}

template <class Value>
void erase_at(std::vector<Value>& values, std::size_t index) {
    values.erase(values.begin() + static_cast<std::ptrdiff_t>(index));
}

/// The commands that have one barrier, dependency or attachment less.
std::vector<Command> smaller_commands(const Command& command) {
    std::vector<Command> smaller;
    const auto each_without = [&]<class Kind, class List>(List Kind::* list, std::size_t fewest) {
        const Kind* whole = command.as<Kind>();
        for (std::size_t index = 0; whole != nullptr && index < (whole->*list).size(); ++index) {
            Kind less = *whole;
            erase_at(less.*list, index);
            if ((less.*list).size() >= fewest) {
                smaller.push_back(Command::of(less));
            }
        }
    };
    each_without(&PipelineBarrier::barriers, 1);
    each_without(&BeginRenderPass::dependencies, 0);
    each_without(&BeginRenderPass::attachments, 0);
    return smaller;
}

/// The scenarios that have one thing less.
std::vector<Scenario> smaller_scenarios(const Scenario& scenario) {
    std::vector<Scenario> smaller;
    if (scenario.plan.frames != 1U) {
        smaller.emplace_back(scenario).plan.frames = 1;
    }
    for (const PassId pass : scenario.frame.passes.ids()) {
        for (std::size_t index = 0; index < scenario.frame.passes[pass].uses.size(); ++index) {
            erase_at(smaller.emplace_back(scenario).frame.passes[pass].uses, index);
        }
    }
    for (const QueueId queue : scenario.plan.queues.ids()) {
        for (std::size_t index = 0; index < scenario.plan.queues[queue].size(); ++index) {
            const Command& command = scenario.plan.queues[queue][index];
            if (command.as<RunPass>() == nullptr && command.as<BeginRenderPass>() == nullptr &&
                command.as<NextSubpass>() == nullptr && command.as<AcquireImage>() == nullptr &&
                command.as<PresentImage>() == nullptr) {
                erase_at(smaller.emplace_back(scenario).plan.queues[queue], index);
            }
            for (const Command& less : smaller_commands(command)) {
                smaller.emplace_back(scenario).plan.queues[queue][index] = less;
            }
        }
    }
    return smaller;
}

/// Counts each kind of failure, and fails the test with the first examples of each, made as small as they can be.
class Failures {
public:
    /// `judge` returns the kind of failure, or nothing.
    explicit Failures(std::function<std::string(const Scenario&)> judge) : judge_(std::move(judge)) {}

    void check(std::uint64_t seed, Scenario scenario) {
        const std::string kind = judge_(scenario);
        if (kind.empty() || ++counts_[kind] > 3) {
            return;
        }
        for (bool shrunk = true; shrunk;) {
            const std::vector<Scenario> smaller = smaller_scenarios(scenario);
            const auto same = std::ranges::find(smaller, kind, judge_);
            shrunk = same != smaller.end();
            scenario = shrunk ? *same : scenario;
        }
        FAIL_CHECK(fmt::format("seed {}: {}\n{}{}{}", seed, kind, frame_to_yaml(scenario.frame),
                               plan_to_yaml(scenario.plan, scenario.frame, vulkan_device()),
                               text_of(rhi_verdict(scenario, VerifyLevel::ErrorsAndRedundancy)
                                           .value_or(analyze(scenario.frame, vulkan_device()).diagnostics))));
    }

    void report() const {
        for (const auto& [kind, count] : counts_) {
            MESSAGE(kind, ", ", count, " times");
        }
    }

private:
    std::function<std::string(const Scenario&)> judge_;
    std::map<std::string, std::size_t> counts_;
};

/// Gives each command and each barrier of a call a line of its own.
void number_barriers(Plan& plan) {
    std::uint32_t line = 0;
    for (std::vector<Command>& commands : plan.queues) {
        for (Command& command : commands) {
            command.location.line = ++line;
            if (command.as<PipelineBarrier>() != nullptr) {
                PipelineBarrier call = *command.as<PipelineBarrier>();
                for (MaskedBarrier& barrier : call.barriers) {
                    barrier.location.line = ++line;
                }
                command = Command::of(call, command.location);
            }
        }
    }
}

/// Removes everything that the RHI calls redundant, and returns the number of its warnings.
std::size_t remove_redundant(Scenario& scenario) {
    number_barriers(scenario.plan);
    std::set<std::uint32_t> lines;
    for (const Diagnostic& finding : rhi_verdict(scenario, VerifyLevel::ErrorsAndRedundancy).value_or(Diagnostics())) {
        if (finding.code == Code::RedundantBarrier || finding.code == Code::RedundantWait) {
            lines.insert(finding.location.line);
        }
    }
    const auto is_named = [&](const auto& each) { return lines.contains(each.location.line); };
    for (std::vector<Command>& commands : scenario.plan.queues) {
        for (Command& command : commands) {
            if (command.as<PipelineBarrier>() != nullptr) {
                PipelineBarrier call = *command.as<PipelineBarrier>();
                std::erase_if(call.barriers, is_named);
                command = Command::of(call, command.location);
            }
        }
        std::erase_if(commands, is_named);
    }
    return lines.size();
}

} // namespace

TEST_CASE("Vulkan: the RHI and the reference agree on whether each plan is valid") {
    Failures failures(disagreement);
    std::uint64_t valid = 0;
    std::map<Code, std::uint64_t> broken;
    for (std::uint64_t seed = 0; seed < vulkan_seeds(); ++seed) {
        const Scenario scenario = scenario_of(seed, seed % 2 == 1);
        const BrokenRules expected = reference_verdict(scenario);
        valid += expected.empty() ? 1U : 0U;
        for (const Code code : expected) {
            ++broken[code];
        }
        failures.check(seed, scenario);
    }
    failures.report();
    std::string counts = fmt::format("{} plans, {} valid", vulkan_seeds(), valid);
    for (const auto& [code, count] : broken) {
        counts += fmt::format(", {} {}", count, name(code));
    }
    MESSAGE(counts);
    if (vulkan_seeds() < usual_vulkan_seeds) {
        return; // Too few plans to be sure of meeting every kind.
    }
    CHECK(valid >= vulkan_seeds() * 2 / 5);
    CHECK(valid <= vulkan_seeds() * 3 / 5);
    using enum Code;
    for (const Code code : {Hazard, Race, StateMismatch, WrongContents, BadMask, IllegalQueue, Deadlock, BadSplit,
                            Ownership, AliasOverlap}) {
        CHECK_MESSAGE(broken.contains(code), name(code));
    }
}

TEST_CASE("Vulkan: a valid plan stays valid without all that the RHI calls redundant") {
    std::size_t warnings = 0;
    Failures failures([&](Scenario scenario) -> std::string {
        if (!reference_verdict(scenario).empty()) {
            return "";
        }
        warnings += remove_redundant(scenario);
        const BrokenRules broken = reference_verdict(scenario);
        return broken.empty() ? "" : "needed against" + code_names(broken) + ", " + disagreement(scenario);
    });
    for (std::uint64_t seed = 0; seed < vulkan_seeds(); seed += 2) {
        failures.check(seed, scenario_of(seed, false));
    }
    failures.report();
    MESSAGE(warnings, " warnings");
    CHECK(warnings >= vulkan_seeds() / 20);
}

TEST_CASE("Vulkan: the reference accepts nearly all plans that order each use after the one before") {
    std::uint64_t valid = 0;
    for (std::uint64_t seed = 0; seed < 1'000; ++seed) {
        Random random(seed);
        const reference::Schedule schedule = reference::random_schedule(vulkan_device(), random);
        valid += reference_verdict(reference::synchronize(schedule, vulkan_device(), random)).empty() ? 1U : 0U;
    }
    CHECK(valid >= 900);
}

TEST_CASE("Vulkan: the reference accepts the compiler's plans") {
    std::size_t rejected = 0;
    for (std::uint64_t seed = 0; seed < vulkan_seeds() / 10; ++seed) {
        const FrameShape shape{.max_passes = 6, .max_resources = 3, .exclusive_percent = seed % 3 == 0 ? 60U : 0U};
        const std::string frame = frame_to_yaml(random_frame(seed, shape));
        const Outcome outcome = check(frame, {}, device("vulkan"));
        REQUIRE_MESSAGE(outcome.run, frame, text_of(outcome.diagnostics));
        const BrokenRules broken = reference::broken_rules(outcome.frame, outcome.run->plan, outcome.device);
        if (!broken.empty() && ++rejected <= 4) {
            FAIL_CHECK(fmt::format("seed {}:{}\n{}{}", seed, code_names(broken), frame, plan_text(outcome)));
        }
    }
    CHECK(rejected == 0);
}
