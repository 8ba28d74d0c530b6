#include <fmt/format.h>

#include <algorithm>

#include "model/describe.hpp"
#include "model/plan_queries.hpp"
#include "model/states.hpp"
#include "report/command_phrases.hpp"
#include "report/explain/explain_index.hpp"
#include "timing/command_kinds.hpp"

namespace fgsim::explain {
namespace {

std::string barrier_reason(const ExplainIndex& index, const Barrier& barrier, const CommandReason& reason) {
    const Resource& resource = index.frame.resources[barrier.resource];
    const std::string earlier = reason.earlier.valid() ? index.name(reason.earlier) : "the start of the frame";
    const std::string later = reason.later.valid() ? index.name(reason.later) : "the next frame";
    switch (reason.why) {
    case CommandCause::FirstUse:
        return fmt::format("{} needs none of the old contents{}", later,
                           is_transient(resource) ? ", and this is its aliasing barrier" : "");
    case CommandCause::Hazard:
        return fmt::format("the state stays, but {} must be done before {} starts, as one of them writes it", earlier,
                           later);
    case CommandCause::EndOfFrame:
        if (is_transient(resource)) {
            return fmt::format(
                "no later pass of this frame uses it{}",
                is_d3d12(index.outcome.device.api) ? ", and the next frame's first user starts from this state" : "");
        }
        return fmt::format(
            "{} {}", resource.history ? "the next frame reads this copy, and expects" : "the frame must leave it in",
            describe(barrier.to));
    case CommandCause::Initialize:
        return fmt::format("it takes over shared memory, and this queue can discard it only in {}",
                           describe(barrier.to));
    case CommandCause::Ownership:
        return fmt::format("it is exclusive, and its contents go from {} to {} on another queue", earlier, later);
    default:
        return fmt::format("{} leaves it in {}, and {} {} {}", earlier, describe(barrier.from), later,
                           barrier.to.size() > 1 ? "and the readers after it need" : "needs", describe(barrier.to));
    }
}

std::string wait_reason(const ExplainIndex& index, const Wait& wait, const CommandReason& reason) {
    const std::uint32_t back = frames_ago(wait);
    const std::string age = back > 1 ? fmt::format("the frame {} frames ago", back) : "the frame before";
    const std::string earlier =
        (reason.earlier.valid() ? index.name(reason.earlier) : "a barrier") + (back != 0 ? " of " + age : "");
    const std::string later = reason.later.valid() ? index.name(reason.later) : "the end of the frame";
    if (reason.why == CommandCause::After) {
        const Pass& pass = index.frame.passes[reason.later];
        return std::ranges::count(pass.after, reason.earlier, &After::pass) != 0
                   ? fmt::format("{} is declared after {}", later, earlier)
                   : fmt::format("{} is listed below {}, and {} is pinned", later, earlier,
                                 pass.pinned ? later : earlier);
    }
    if (reason.why == CommandCause::SharedMemory) {
        return fmt::format("{} takes memory that {} is using until then{}", index.name(reason.resource),
                           index.name(wait.queue), back != 0 ? ", in " + age : "");
    }
    if (!reason.resource.valid()) {
        return fmt::format("it puts {} after {} on {}", later, earlier, index.name(wait.queue));
    }
    if (reason.earlier == reason.later && back == 0) {
        return fmt::format("{} needs {} in a state that {} gives it", later, index.name(reason.resource),
                           index.name(wait.queue));
    }
    return fmt::format("{} must not touch {} until {} is done with it on {}", later, index.name(reason.resource),
                       earlier, index.name(wait.queue));
}

/// The reason for a command that is not of a basic kind.
std::string extension_reason(const ExplainIndex& index, const Command& command, const CommandReason& reason) {
    const std::string earlier = reason.earlier.valid() ? index.name(reason.earlier) : "the start of the frame";
    const std::string later = reason.later.valid() ? index.name(reason.later) : "the end of the frame";
    if (command.as<SignalSemaphore>() != nullptr) {
        return {};
    }
    if (command.as<PresentImage>() != nullptr) {
        return "the presentation engine reads the image from here until it is acquired again";
    }
    if (command.as<AcquireImage>() != nullptr || (is_wait(command) && reason.resource.valid())) {
        return "the presentation engine may still be reading the image from an earlier frame";
    }
    if (is_wait(command)) {
        return fmt::format("it puts {} after {}", later, reason.earlier.valid() ? earlier : "the signal");
    }
    if (command.as<AliasingBarrier>() != nullptr && reason.resource.valid() && reason.later.valid()) {
        return fmt::format("it hands the memory to {} before {} uses it", index.name(reason.resource), later);
    }
    return fmt::format("it comes between {} and {}", earlier, later);
}

/// Turns an imperative such as "wait for compute 1" into "waits for compute 1".
std::string third_person(std::string phrase) {
    return phrase.insert(phrase.find(' '), "s");
}

/// The barriers or the subpass dependencies of a command, in braces. It is empty for other commands.
std::string listed_parts(const ExplainIndex& index, const Command& command, ResourceId only) {
    std::vector<std::string> parts;
    std::size_t count = 0;
    if (const auto* call = command.as<PipelineBarrier>()) {
        count = call->barriers.size();
        for (const MaskedBarrier& barrier : call->barriers) {
            if (!only.valid() || barrier.resource == only) {
                parts.push_back(masked_barrier_text(barrier, index.frame, index.outcome.device));
            }
        }
    } else if (const auto* begin = command.as<BeginRenderPass>()) {
        count = begin->dependencies.size();
        for (const SubpassDependency& dependency : begin->dependencies) {
            parts.push_back(fmt::format("{}: {}", subpasses_text(dependency), masks_text(dependency.masks)));
        }
    }
    parts.resize(std::min(parts.size(), index.max_lines));
    if (count > parts.size()) {
        parts.push_back(fmt::format("and {} more", count - parts.size()));
    }
    return parts.empty() ? "" : fmt::format(" {{{}}}", fmt::join(parts, "; "));
}

} // namespace

std::string reason_text(const ExplainIndex& index, CommandRef ref) {
    const Command& command = index.command(ref);
    const CommandReason& reason = index.reasons[ref.queue][ref.index];
    if (const auto found = index.redundancies.find({command.location.line, command.location.column});
        found != index.redundancies.end()) {
        return found->second->message;
    }
    if (command.extension) {
        return extension_reason(index, command, reason);
    }
    if (const auto* barrier = command.as<Barrier>()) {
        return barrier_reason(index, *barrier, reason);
    }
    if (const auto* wait = command.as<Wait>()) {
        return wait_reason(index, *wait, reason);
    }
    if (reason.why == CommandCause::Initialize) {
        return fmt::format("it takes over shared memory and {} does not clear it, so the device wants a discard",
                           index.name(reason.later));
    }
    if (reason.why == CommandCause::NotStored) {
        return reason.earlier.valid() ? fmt::format("what {} leaves in it is discarded", index.name(reason.earlier))
                                      : "its old contents are discarded";
    }
    return {};
}

std::string command_text(const ExplainIndex& index, CommandRef ref, ResourceId only) {
    const Command& action = index.command(ref);
    std::string what;
    if (const auto* barrier = action.as<Barrier>()) {
        const std::string_view verb = barrier->split == Split::Begin
                                          ? "begins to transition"
                                          : (barrier->split == Split::End ? "finishes transitioning" : "transitions");
        what = fmt::format("{} {} from {} to {}",
                           barrier->release.valid() ? "releases" : (barrier->acquire.valid() ? "acquires" : verb),
                           describe(index.frame.resources[barrier->resource], barrier->range, barrier->previous),
                           describe(barrier->from), describe(barrier->to));
    } else {
        what = third_person(command_phrase(action, index.frame, index.run.plan, index.outcome.device)) +
               listed_parts(index, action, only);
    }
    return fmt::format("{} {}: {}", index.name(ref.queue), what, reason_text(index, ref));
}

} // namespace fgsim::explain
