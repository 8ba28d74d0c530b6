#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/queues.hpp"
#include "model/resources.hpp"
#include "model/states.hpp"
#include "rhi/messages/command_phrases.hpp"
#include "rhi/messages/explanation.hpp"

namespace fgsim::rhi {

void Explanation::copy_queue_state() {
    message_ = fmt::format("{} finds {} in {}, but on this device a texture enters a copy queue in common",
                           command_and_frame(finding_.at), subresource_text(), describe(finding_.found));
    notes_ = {{finding_.other, "it got that state here"}};
    help_ = fmt::format("put {} on {}, before a signal that {} waits for; a copy then needs no barrier",
                        to_yaml(indexed_, barrier(finding_.found, State::Common)),
                        queue_name(indexed_, main_queue(indexed_.device)), queue_of(finding_.at));
}

std::string Explanation::origin_of_state() const {
    if (finding_.neighbor.valid()) {
        return fmt::format("since {} took its memory for {}", command_and_frame(finding_.other), neighbor());
    }
    if (finding_.found == State::Common && finding_.other.valid() &&
        indexed_.as<Barrier>(finding_.other.command)->to != State::Common) {
        return fmt::format("to which it decayed after {}", command_and_frame(finding_.other));
    }
    if (finding_.other.valid()) {
        return "since " + command_and_frame(finding_.other);
    }
    return is_external(resource()) ? "its state at the start of the frame" : "as no barrier has touched it";
}

StateSet Explanation::state_for_readers() const {
    StateSet states = finding_.wanted;
    if (finding_.boxes.empty()) {
        return states;
    }
    const auto is_same_subresource = [this](ResourceId id, bool previous, const std::optional<SubresourceBox>& box) {
        return id == finding_.resource && previous == finding_.previous && box &&
               intersect(*box, finding_.boxes.front());
    };
    for (const CommandId id : indexed_.list(indexed_.queue(finding_.at.command))) {
        if (id < finding_.at.command) {
            continue;
        }
        const auto* later = indexed_.as<Barrier>(id);
        if (later != nullptr &&
            is_same_subresource(later->resource, later->previous, box_of(resource(), later->range))) {
            return later->from.includes(states) ? later->from : states;
        }
        const auto* run = indexed_.as<RunPass>(id);
        for (const ResolvedUse& use :
             run != nullptr ? indexed_.analysis.uses[run->pass] : std::span<const ResolvedUse>()) {
            if (is_same_subresource(use.resource, use.previous, use.box)) {
                if (!are_compatible(states | use.state)) {
                    return states;
                }
                states |= use.state;
            }
        }
    }
    return states;
}

void Explanation::wrong_state() {
    const bool pass = finding_.fault == PlanFault::PassState;
    message_ = fmt::format("{} {} {} {} {}, but it is in {}, {}", command_and_frame(finding_.at),
                           pass ? "needs" : "moves", subresource_text(), pass ? "in" : "from",
                           describe(finding_.wanted), describe(finding_.found), origin_of_state());
    notes_ = {{finding_.other, fmt::format("it goes to {} here", describe(finding_.found))}};
    if (resource().history && finding_.previous && finding_.found == State::Undefined && !finding_.other.valid()) {
        help_ = fmt::format("give {} its state before the first frame, under 'resources': {{state: {}}}",
                            quote(resource().name), describe(finding_.wanted));
    } else if (finding_.neighbor.valid() && finding_.other.frame == finding_.at.frame) {
        help_ = fmt::format("if the two are live at once, move {} to bytes that {} does not use; if not, {}",
                            neighbor(), quote(resource().name), advise_barrier(finding_.found, finding_.wanted));
    } else if (pass) {
        help_ = advise_barrier(finding_.found, state_for_readers());
    } else {
        help_ = fmt::format("write 'from: {}', or {}", describe(finding_.found),
                            advise_barrier(finding_.found, finding_.wanted));
    }
}

void Explanation::final_state() {
    message_ = fmt::format("{} ends the frame in {}, but must be left in {}", subresource_text(),
                           describe(finding_.found), describe(finding_.wanted));
    const bool same_queue = finding_.other.valid() && indexed_.queue_kind(finding_.other.command) >=
                                                          queue_kind_for(finding_.found | finding_.wanted);
    help_ = fmt::format(
        "add {} {}", to_yaml(indexed_, barrier(finding_.found, finding_.wanted)),
        same_queue ? "after " + position(finding_.other)
                   : fmt::format("on {}, after its last use", queue_name(indexed_, main_queue(indexed_.device))));
}

} // namespace fgsim::rhi
