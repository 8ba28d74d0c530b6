#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "model/states.hpp"
#include "rhi/checks.hpp"
#include "rhi/wording.hpp"

namespace fgsim::rhi {
namespace {

struct Obstacle {
    CommandId command;
    std::string reason;
    std::string help = "remove 'merge: true'";
};

std::string describe_area(const RenderArea& area) {
    return fmt::format("{} with {}", describe(area.size), pluralize(area.samples, "sample"));
}

std::optional<Obstacle> obstacle_between(const Program& program, CommandId earlier, CommandId later) {
    for (const CommandId id : IdRange<CommandId>{next(earlier), later}) {
        const auto* barrier = program.as<Barrier>(id);
        const bool between_attachments =
            barrier != nullptr && attachment_states.includes(barrier->to) &&
            (attachment_states.includes(barrier->from) || barrier->from == State::Undefined) &&
            !barrier->release.valid() && !barrier->acquire.valid();
        if (!between_attachments && program.as<Discard>(id) == nullptr) {
            return Obstacle{id,
                            mention(program, id) +
                                (barrier != nullptr
                                     ? " stands between them, and is not from one attachment state to another"
                                     : " stands between them"),
                            "move it out of the render pass, or remove 'merge: true'"};
        }
    }
    return std::nullopt;
}

/// `sized` is the last pass of this render pass that has attachments.
std::optional<Obstacle> obstacle(const Program& program, CommandId earlier, CommandId sized, CommandId later) {
    if (!earlier.valid()) {
        return Obstacle{{}, "no pass stands before it on its queue"};
    }
    for (const CommandId id : {later, earlier}) {
        const Pass& pass = program.frame.passes[program.as<RunPass>(id)->pass];
        if (pass.type != PassType::Raster) {
            return Obstacle{
                earlier, fmt::format("{} is a {} pass", id == later ? "it" : mention(program, id), keyword(pass.type))};
        }
    }
    const auto area = [&](CommandId id) { return program.analysis.passes[program.as<RunPass>(id)->pass].area; };
    if (sized.valid() && area(later) && area(later) != area(sized)) {
        return Obstacle{sized, fmt::format("it renders at {}, and {} at {}", describe_area(*area(later)),
                                           mention(program, sized), describe_area(*area(sized)))};
    }
    return obstacle_between(program, earlier, later);
}

void check_memoryless(const Program& program, DiagnosticCollector& collector) {
    IdVector<ResourceId, CommandId> first_users(program.frame.resources.size());
    IdVector<ResourceId, bool> reported(program.frame.resources.size());
    for (const CommandId id : program.ids()) {
        const auto* run = program.as<RunPass>(id);
        for (const ResolvedUse& use : run != nullptr && program.run_of(run->pass) == id
                                          ? program.analysis.uses[run->pass]
                                          : std::span<const ResolvedUse>()) {
            const Resource& resource = program.frame.resources[use.resource];
            const CommandId first = first_users[use.resource] = std::min(first_users[use.resource], id);
            if (!resource.memoryless || program[first].render_pass == program[id].render_pass ||
                reported[use.resource]) {
                continue;
            }
            reported[use.resource] = true;
            collector.report(Code::MemorylessEscape, [&] {
                Diagnostic result =
                    at_command(program, id,
                               fmt::format("{} is memoryless, but {} and {} use it in different render passes",
                                           quote(resource.name), mention(program, first), mention(program, id)),
                               "run its users one after another with 'merge: true', or give it memory");
                result.resources.push_back(use.resource);
                involve(result, program, first, "its contents end with this render pass");
                return result;
            });
        }
    }
}

} // namespace

void check_merges(const Program& program, DiagnosticCollector& collector) {
    for (const QueueId queue : program.device.queues.ids()) {
        CommandId earlier;
        CommandId sized;
        for (const CommandId id : program.list(queue)) {
            const auto* run = program.as<RunPass>(id);
            if (run == nullptr) {
                continue;
            }
            const auto found = run->merge ? obstacle(program, earlier, sized, id) : std::nullopt;
            if (found) {
                collector.report(Code::BadMerge, [&] {
                    Diagnostic result = at_command(
                        program, id,
                        fmt::format("{} cannot continue a render pass: {}", mention(program, id), found->reason),
                        found->help);
                    if (found->command.valid()) {
                        involve(result, program, found->command, "this is in the way");
                    }
                    return result;
                });
            }
            sized = program.analysis.passes[run->pass].area ? id : (run->merge ? sized : CommandId());
            earlier = id;
        }
    }
    check_memoryless(program, collector);
}

} // namespace fgsim::rhi
