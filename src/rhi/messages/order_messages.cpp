#include <algorithm>

#include <fmt/format.h>

#include "rhi/messages/command_phrases.hpp"
#include "rhi/messages/explanation.hpp"
#include "support/text.hpp"

namespace fgsim::rhi {

std::string_view Explanation::verb(CommandInstance instance, bool writes) const {
    if (indexed_.as<RunPass>(instance.command) != nullptr) {
        return writes ? "writes" : "reads";
    }
    if (indexed_.as<AcquireImage>(instance.command) != nullptr ||
        indexed_.as<PresentImage>(instance.command) != nullptr) {
        return indexed_.as<AcquireImage>(instance.command) != nullptr ? "acquires" : "presents";
    }
    return indexed_.as<Discard>(instance.command) != nullptr ? "discards" : "transitions";
}

std::string Explanation::conflict() const {
    const std::string_view later = verb(finding_.at, finding_.writes);
    const std::string_view earlier = verb(finding_.other, finding_.other_writes);
    return fmt::format("{} {} {}, which {} {}{}{}", command_and_frame(finding_.at), later, subresource_text(),
                       command(finding_.other), later == earlier ? "also " : "", earlier,
                       frame_suffix(finding_.other.frame));
}

void Explanation::race() {
    message_ = conflict() + ", and no signal and wait order the two queues";
    notes_ = {{finding_.other, "this may still be running"}};
    help_ = advise_wait(indexed_, *fix_);
}

void Explanation::hazard() {
    message_ = fmt::format("{}, with no barrier between them ({} after {})", conflict(),
                           finding_.writes ? "write" : "read", finding_.other_writes ? "write" : "read");
    notes_ = {{finding_.other, "list order does not make this finish first"}};
    help_ = advise_barrier(finding_.found, finding_.found);
}

void Explanation::image_not_acquired() {
    message_ = fmt::format("{} uses the swapchain image {} while the presentation engine may be reading it",
                           command(finding_.at), subresource_text());
    help_ = fmt::format("add {} before {}", to_yaml(indexed_, AcquireImage{finding_.resource}), position(finding_.at));
    const CommandId use = finding_.at.command;
    CommandId present_above;
    for (const CommandId id : indexed_.list(indexed_.queue(use))) {
        const auto* acquire = indexed_.as<AcquireImage>(id);
        const auto* present = indexed_.as<PresentImage>(id);
        if (id > use && acquire != nullptr && acquire->resource == finding_.resource) {
            help_ = fmt::format("move the acquire on {} to before {}", position({0, id}), position(finding_.at));
            return;
        }
        if (present != nullptr && present->resource == finding_.resource) {
            present_above = id < use ? id : CommandId();
        }
    }
    if (present_above.valid()) {
        help_ = fmt::format("move the present on {} to after {}", position({0, present_above}), position(finding_.at));
    }
}

void Explanation::alias_overlap() {
    const std::string own = quote(resource().name);
    notes_ = {{finding_.other, fmt::format("{} is in that memory here", neighbor())}};
    if (finding_.fault == PlanFault::Unclaimed) {
        message_ = fmt::format("{} uses {} without claiming the memory that it shares with {}, which {} uses",
                               command_and_frame(finding_.at), own, neighbor(), command_and_frame(finding_.other));
        help_ = fmt::format("start {} with a barrier from undefined, or move it to an offset of its own", own);
        return;
    }
    message_ = fmt::format(
        "{} gives {} memory that overlaps {}, which {} may still be using: no signal and wait order the two queues",
        command_and_frame(finding_.at), own, neighbor(), command_and_frame(finding_.other));
    help_ = fmt::format("move {} to bytes that {} does not use, or {}", own, neighbor(), advise_wait(indexed_, *fix_));
    if (finding_.at.frame == finding_.other.frame) {
        help_ += fmt::format("; {} must in turn be done before {} takes the memory back", own, neighbor());
    }
}

void Explanation::after() {
    const Pass& later = indexed_.frame.passes[indexed_.as<RunPass>(finding_.at.command)->pass];
    const PassId earlier = indexed_.as<RunPass>(finding_.other.command)->pass;
    std::string_view relation = "is declared 'after'";
    if (std::ranges::count(later.after, earlier, &After::pass) == 0) {
        relation = later.pinned ? "is pinned below" : "is listed below the pinned";
    }
    message_ =
        fmt::format("{} {} {}, but {}", command_and_frame(finding_.at), relation, command_and_frame(finding_.other),
                    fix_ != nullptr ? "no signal and wait order the two queues" : "runs before it");
    notes_ = {{finding_.other, "this must run first"}};
    help_ = fix_ != nullptr ? advise_wait(indexed_, *fix_)
                            : fmt::format("move the pass and its barriers below {}", position(finding_.other));
}

} // namespace fgsim::rhi
