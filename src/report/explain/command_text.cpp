#include <fmt/format.h>

#include "model/describe.hpp"
#include "report/explain/explain_index.hpp"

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
            return "no later pass of this frame uses it";
        }
        return fmt::format(
            "{} {}", resource.history ? "the next frame reads this copy, and expects" : "the frame must leave it in",
            describe(barrier.to));
    case CommandCause::Ownership:
        return fmt::format("it is exclusive, and its contents go from {} to {} on another queue", earlier, later);
    default:
        return fmt::format("{} leaves it in {}, and {} {} {}", earlier, describe(barrier.from), later,
                           barrier.to.size() > 1 ? "and the readers after it need" : "needs", describe(barrier.to));
    }
}

std::string wait_reason(const ExplainIndex& index, const Wait& wait, const CommandReason& reason) {
    const std::string earlier = (reason.earlier.valid() ? index.name(reason.earlier) : "a barrier") +
                                (wait.previous ? " of the frame before" : "");
    const std::string later = reason.later.valid() ? index.name(reason.later) : "the end of the frame";
    if (reason.why == CommandCause::After) {
        return fmt::format("{} is declared after {}", later, earlier);
    }
    if (reason.why == CommandCause::SharedMemory) {
        return fmt::format("{} takes memory that {} is using until then{}", index.name(reason.resource),
                           index.name(wait.queue), wait.previous ? ", in the frame before" : "");
    }
    if (!reason.resource.valid()) {
        return fmt::format("it puts {} after {} on {}", later, earlier, index.name(wait.queue));
    }
    if (reason.earlier == reason.later && !wait.previous) {
        return fmt::format("{} needs {} in a state that {} gives it", later, index.name(reason.resource),
                           index.name(wait.queue));
    }
    return fmt::format("{} must not touch {} until {} is done with it on {}", later, index.name(reason.resource),
                       earlier, index.name(wait.queue));
}

} // namespace

std::string reason_text(const ExplainIndex& index, CommandRef ref) {
    const Command& command = index.command(ref);
    const CommandReason& reason = index.reasons[ref.queue][ref.index];
    for (const Diagnostic& diagnostic :
         command.location.line != 0 ? index.outcome.diagnostics : std::span<const Diagnostic>()) {
        const bool redundant = diagnostic.code == Code::RedundantBarrier || diagnostic.code == Code::RedundantWait;
        if (redundant && diagnostic.location.line == command.location.line &&
            diagnostic.location.column == command.location.column) {
            return diagnostic.message;
        }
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

std::string command_text(const ExplainIndex& index, CommandRef ref) {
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
    } else if (const auto* discard = action.as<Discard>()) {
        what = "discards " + describe(index.frame.resources[discard->resource], discard->range, discard->previous);
    } else if (const auto* wait = action.as<Wait>()) {
        what = fmt::format("waits for {}{} {}", wait->previous ? "last frame's " : "", index.name(wait->queue),
                           wait->value);
    }
    return fmt::format("{} {}: {}", index.name(ref.queue), what, reason_text(index, ref));
}

} // namespace fgsim::explain
