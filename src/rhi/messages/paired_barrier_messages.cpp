#include <fmt/format.h>

#include "rhi/messages/command_phrases.hpp"
#include "rhi/messages/explanation.hpp"
#include "support/text.hpp"

namespace fgsim::rhi {

Barrier Explanation::other_half(CommandInstance half) const {
    Barrier result = *indexed_.as<Barrier>(half.command);
    if (result.split != Split::Whole) {
        result.split = result.split == Split::Begin ? Split::End : Split::Begin;
    } else {
        const QueueId own = indexed_.queue(half.command);
        result.acquire = result.release.valid() ? own : QueueId();
        result.release = result.release.valid() ? QueueId() : own;
    }
    return result;
}

void Explanation::second_half_missing() {
    const Barrier& first = *indexed_.as<Barrier>(finding_.other.command);
    const std::string_view unfinished =
        first.split == Split::Begin ? "has begun a split that has not ended" : "has no matching acquire";
    message_ = finding_.at_frame_end ? fmt::format("the frame ends for {} while {} {}", subresource_text(),
                                                   command_and_frame(finding_.other), unfinished)
                                     : fmt::format("{} touches {} while {} {}", command_and_frame(finding_.at),
                                                   subresource_text(), command_and_frame(finding_.other), unfinished);
    notes_ = {{finding_.other, "the first half is here"}};
    help_ = fmt::format("put {} on {} before {}", to_yaml(indexed_, other_half(finding_.other)),
                        first.release.valid() ? queue_name(indexed_, first.release) : queue_of(finding_.other),
                        finding_.at_frame_end ? "the frame ends" : position(finding_.at));
}

void Explanation::first_half_missing() {
    const Barrier& second = *indexed_.as<Barrier>(finding_.at.command);
    const std::string text = to_yaml(indexed_, other_half(finding_.at));
    if (second.split == Split::End) {
        message_ = fmt::format("{} ends a split barrier on {} that has not begun", command_and_frame(finding_.at),
                               subresource_text());
        help_ = fmt::format("add {} earlier on {}, or remove 'split'", text, queue_of(finding_.at));
        return;
    }
    message_ = fmt::format("{} takes {} from {}, which has not released it", command_and_frame(finding_.at),
                           subresource_text(), queue_name(indexed_, second.acquire));
    notes_ = {{finding_.other, "it was last used here"}};
    help_ = fmt::format("add {} on {}, before a signal that {} waits for", text, queue_name(indexed_, second.acquire),
                        queue_of(finding_.at));
}

void Explanation::halves_differ() {
    const bool split = finding_.fault == PlanFault::SplitMismatch;
    message_ = fmt::format("{} on {} does not match its first half, {}: the two need {}",
                           command_and_frame(finding_.at), subresource_text(), command_and_frame(finding_.other),
                           split ? "one queue and the same states"
                                 : "the same states and range, and each must name the other's queue");
    notes_ = {{finding_.other, "the first half is here"}};
    const QueueId receiver = indexed_.as<Barrier>(finding_.other.command)->release;
    help_ = fmt::format("the second half would be {} on {}", to_yaml(indexed_, other_half(finding_.other)),
                        split ? queue_of(finding_.other) : queue_name(indexed_, receiver));
}

void Explanation::not_transferred() {
    message_ = fmt::format(
        "{} needs the contents of {}, which is exclusive, but they went from {} to {} with no transfer of ownership",
        finding_.at_frame_end ? "the end of the frame" : command_and_frame(finding_.at), subresource_text(),
        command_and_frame(finding_.other), command_and_frame(finding_.cause));
    notes_ = {{finding_.other, queue_of(finding_.other) + " owns it here"},
              {finding_.cause, queue_of(finding_.cause) + " first touches it here"}};
    Barrier release = barrier(finding_.found, finding_.found);
    Barrier acquire = release;
    release.release = indexed_.queue(finding_.cause.command);
    acquire.acquire = indexed_.queue(finding_.other.command);
    help_ =
        fmt::format("add {} after {} and {} before {}, or make it 'sharing: concurrent'", to_yaml(indexed_, release),
                    position(finding_.other), to_yaml(indexed_, acquire), position(finding_.cause));
}

} // namespace fgsim::rhi
