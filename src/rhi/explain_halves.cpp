#include <fmt/format.h>

#include "rhi/explanation.hpp"
#include "rhi/wording.hpp"
#include "support/text.hpp"

namespace fgsim::rhi {

Barrier Explanation::other_half(Moment half) const {
    Barrier result = *program_.as<Barrier>(half.command);
    if (result.split != Split::Whole) {
        result.split = result.split == Split::Begin ? Split::End : Split::Begin;
    } else {
        const QueueId own = program_.queue(half.command);
        result.acquire = result.release.valid() ? own : QueueId();
        result.release = result.release.valid() ? QueueId() : own;
    }
    return result;
}

void Explanation::second_half_missing() {
    const Barrier& first = *program_.as<Barrier>(finding_.other.command);
    const std::string_view unfinished =
        first.split == Split::Begin ? "has begun a split that has not ended" : "has no matching acquire";
    message_ =
        finding_.at_frame_end
            ? fmt::format("the frame ends for {} while {} {}", part(), who(finding_.other), unfinished)
            : fmt::format("{} touches {} while {} {}", who(finding_.at), part(), who(finding_.other), unfinished);
    notes_ = {{finding_.other, "the first half is here"}};
    help_ = fmt::format("put {} on {} before {}", spell(program_, other_half(finding_.other)),
                        first.release.valid() ? queue_name(program_, first.release) : queue_of(finding_.other),
                        finding_.at_frame_end ? "the frame ends" : place(finding_.at));
}

void Explanation::first_half_missing() {
    const Barrier& second = *program_.as<Barrier>(finding_.at.command);
    const std::string text = spell(program_, other_half(finding_.at));
    if (second.split == Split::End) {
        message_ = fmt::format("{} ends a split barrier on {} that has not begun", who(finding_.at), part());
        help_ = fmt::format("add {} earlier on {}, or remove 'split'", text, queue_of(finding_.at));
        return;
    }
    message_ = fmt::format("{} takes {} from {}, which has not released it", who(finding_.at), part(),
                           queue_name(program_, second.acquire));
    notes_ = {{finding_.other, "it was last used here"}};
    help_ = fmt::format("add {} on {}, before a signal that {} waits for", text, queue_name(program_, second.acquire),
                        queue_of(finding_.at));
}

void Explanation::halves_differ() {
    const bool split = finding_.fault == Fault::SplitMismatch;
    message_ = fmt::format(
        "{} on {} does not match its first half, {}: the two need {}", who(finding_.at), part(), who(finding_.other),
        split ? "one queue and the same states" : "the same states and range, and each must name the other's queue");
    notes_ = {{finding_.other, "the first half is here"}};
    const QueueId receiver = program_.as<Barrier>(finding_.other.command)->release;
    help_ = fmt::format("the second half would be {} on {}", spell(program_, other_half(finding_.other)),
                        split ? queue_of(finding_.other) : queue_name(program_, receiver));
}

void Explanation::not_transferred() {
    message_ = fmt::format(
        "{} needs the contents of {}, which is exclusive, but they went from {} to {} with no transfer of ownership",
        finding_.at_frame_end ? "the end of the frame" : who(finding_.at), part(), who(finding_.other),
        who(finding_.cause));
    notes_ = {{finding_.other, queue_of(finding_.other) + " owns it here"},
              {finding_.cause, queue_of(finding_.cause) + " first touches it here"}};
    Barrier release = barrier(finding_.found, finding_.found);
    Barrier acquire = release;
    release.release = program_.queue(finding_.cause.command);
    acquire.acquire = program_.queue(finding_.other.command);
    help_ = fmt::format("add {} after {} and {} before {}, or make it 'sharing: concurrent'", spell(program_, release),
                        place(finding_.other), spell(program_, acquire), place(finding_.cause));
}

} // namespace fgsim::rhi
