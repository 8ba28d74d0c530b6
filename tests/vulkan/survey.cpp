#include "survey.hpp"

#include <fmt/format.h>

#include "io/frame/frame_writer.hpp"
#include "io/plan/plan_writer.hpp"
#include "rhi/verify.hpp"
#include "support/mutate.hpp"
#include "support/random_frame.hpp"
#include "support/yaml.hpp"

namespace fgsim::test {

vulkan::Replayed replay(vulkan::Replayer& replayer, const Outcome& outcome, const Plan& plan) {
    return replayer.run(outcome.frame, *outcome.analysis, plan, outcome.device, 3);
}

std::string text_of(const vulkan::Replayed& replayed) {
    std::string text;
    for (const vulkan::Message& message : replayed.messages) {
        text += fmt::format("{} [{}] {}\n", message.activity, message.id, message.text);
    }
    return text;
}

Survey survey_mutants(vulkan::Replayer& replayer, std::uint64_t frames) {
    Survey survey;
    for (std::uint64_t seed = 0; seed < frames; ++seed) {
        const std::string frame = frame_to_yaml(
            random_frame(seed, {.max_passes = 10, .max_resources = 6, .exclusive_percent = seed % 3 == 0 ? 50U : 0U}));
        const Outcome outcome = check(frame);
        Random random(seed);
        for (int count = 0; count < 5 && outcome.run->summary.passes != 0; ++count) {
            const Mutant mutant = mutate(outcome.run->plan, outcome.frame, outcome.device, random);
            if (!is_well_formed(outcome.frame, *outcome.analysis, mutant.plan, outcome.device)) {
                continue;
            }
            const bool wrong = has_errors(
                verify_plan(outcome.frame, *outcome.analysis, mutant.plan, outcome.device, Scrutiny::ErrorsOnly));
            const std::string said = text_of(replay(replayer, outcome, mutant.plan));
            Catches& catches = survey.kinds[mutant.kind];
            ++catches.planted;
            catches.by_fgsim += wrong ? 1 : 0;
            catches.by_layer += said.empty() ? 0 : 1;
            if (!wrong && !said.empty()) {
                survey.disagreements.push_back(fmt::format("seed {}, {}\n{}{}{}", seed, mutant.kind, said, frame,
                                                           plan_to_yaml(mutant.plan, outcome.frame, outcome.device)));
            }
        }
    }
    return survey;
}

} // namespace fgsim::test
