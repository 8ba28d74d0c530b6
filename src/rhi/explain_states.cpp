#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/queues.hpp"
#include "model/resources.hpp"
#include "model/states.hpp"
#include "rhi/explanation.hpp"
#include "rhi/wording.hpp"

namespace fgsim::rhi {
namespace {

bool share_subresources(const SubresourceBox& left, const SubresourceBox& right) {
    const auto meet = [](IndexRange one, IndexRange other) {
        return one.first <= other.last && other.first <= one.last;
    };
    return meet(left.mips, right.mips) && meet(left.layers, right.layers) && meet(left.planes, right.planes);
}

} // namespace

void Explanation::copy_queue_state() {
    message_ = fmt::format("{} meets {} in {}, but on this device a texture enters a copy queue in common",
                           who(finding_.at), part(), describe(finding_.found));
    notes_ = {{finding_.other, "it got that state here"}};
    help_ = fmt::format("put {} on {}, before a signal that {} waits for; a copy then needs no barrier",
                        spell(program_, barrier(finding_.found, State::Common)),
                        queue_name(program_, main_queue(program_.device)), queue_of(finding_.at));
}

std::string Explanation::origin_of_state() const {
    if (finding_.neighbor.valid()) {
        return fmt::format("since {} took its memory for {}", who(finding_.other), neighbor());
    }
    if (finding_.found == State::Common && finding_.other.valid() &&
        program_.as<Barrier>(finding_.other.command)->to != State::Common) {
        return fmt::format("to which it decayed after {}", who(finding_.other));
    }
    if (finding_.other.valid()) {
        return "since " + who(finding_.other);
    }
    return is_external(resource()) ? "as it arrived" : "as no barrier has touched it";
}

StateSet Explanation::state_for_readers() const {
    StateSet states = finding_.wanted;
    if (finding_.boxes.empty()) {
        return states;
    }
    const auto is_subject = [this](ResourceId id, bool previous, const std::optional<SubresourceBox>& box) {
        return id == finding_.resource && previous == finding_.previous && box &&
               share_subresources(*box, finding_.boxes.front());
    };
    for (const CommandId id : program_.list(program_.queue(finding_.at.command))) {
        if (id < finding_.at.command) {
            continue;
        }
        const auto* later = program_.as<Barrier>(id);
        if (later != nullptr && is_subject(later->resource, later->previous, box_of(resource(), later->range))) {
            return later->from.includes(states) ? later->from : states;
        }
        const auto* run = program_.as<RunPass>(id);
        for (const ResolvedUse& use :
             run != nullptr ? program_.analysis.uses[run->pass] : std::span<const ResolvedUse>()) {
            if (is_subject(use.resource, use.previous, use.box)) {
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
    const bool pass = finding_.fault == Fault::PassState;
    message_ =
        fmt::format("{} {} {} {} {}, but it is in {}, {}", who(finding_.at), pass ? "needs" : "moves", part(),
                    pass ? "in" : "from", describe(finding_.wanted), describe(finding_.found), origin_of_state());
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
    message_ = fmt::format("{} ends the frame in {}, but must be left in {}", part(), describe(finding_.found),
                           describe(finding_.wanted));
    const bool same_queue = finding_.other.valid() && program_.queue_kind(finding_.other.command) >=
                                                          queue_kind_for(finding_.found | finding_.wanted);
    help_ = fmt::format(
        "add {} {}", spell(program_, barrier(finding_.found, finding_.wanted)),
        same_queue ? "after " + place(finding_.other)
                   : fmt::format("on {}, after its last use", queue_name(program_, main_queue(program_.device))));
}

} // namespace fgsim::rhi
