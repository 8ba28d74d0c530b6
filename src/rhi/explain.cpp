#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/queues.hpp"
#include "model/states.hpp"
#include "rhi/explanation.hpp"
#include "rhi/wording.hpp"

namespace fgsim::rhi {

Explanation::Explanation(const Program& program, const Finding& finding, const Mend* mend)
    : program_(program), finding_(finding), mend_(mend) {
    if (!finding.boxes.empty() && finding.fault != Fault::AliasRace) {
        range_ = range_of(resource(), finding.boxes.front());
    }
}

Diagnostic Explanation::write() {
    choose();
    // At the end of a frame there is no command to point at but the last one that mattered.
    const Moment place = finding_.at.valid() ? finding_.at : (finding_.other.valid() ? finding_.other : finding_.cause);
    std::string message = fmt::format("in frame {}, {}", finding_.at.frame + 1, message_);
    Diagnostic result =
        place.valid() ? at_command(program_, place.command, std::move(message), help_)
                      : Diagnostic{.message = std::move(message), .location = program_.plan.location, .help = help_};
    for (const auto& [moment, text] : notes_) {
        if (moment.valid() && moment.command != place.command) {
            involve(result, program_, moment.command, text);
        }
    }
    if (finding_.neighbor.valid() && shares_only_a_page()) {
        result.notes.push_back(
            {fmt::format("{} and {} share no byte, but a buffer and a texture overlap within one page of this "
                         "device's granularity, {}",
                         quote(resource().name), neighbor(), describe_bytes(program_.device.memory.granularity)),
             program_.placement(finding_.resource).location});
    }
    if (finding_.resource.valid() && std::ranges::find(result.resources, finding_.resource) == result.resources.end()) {
        result.resources.push_back(finding_.resource);
    }
    return result;
}

void Explanation::choose() {
    switch (finding_.fault) {
    case Fault::UnfencedTransfer:
    case Fault::Race: race(); break;
    case Fault::Hazard: hazard(); break;
    case Fault::AliasRace:
    case Fault::Unclaimed: alias_overlap(); break;
    case Fault::After: after(); break;
    case Fault::SplitInterrupted:
    case Fault::SplitNotEnded:
    case Fault::NotAcquired: second_half_missing(); break;
    case Fault::SplitNotBegun:
    case Fault::NotReleased: first_half_missing(); break;
    case Fault::SplitMismatch:
    case Fault::TransferMismatch: halves_differ(); break;
    case Fault::NotTransferred: not_transferred(); break;
    case Fault::CopyQueueState: copy_queue_state(); break;
    case Fault::PassState:
    case Fault::BarrierState: wrong_state(); break;
    case Fault::FinalState: final_state(); break;
    case Fault::Evicted:
    case Fault::WrongContents: wrong_contents(); break;
    case Fault::Uninitialized: uninitialized(); break;
    }
}

const Resource& Explanation::resource() const {
    return program_.frame.resources[finding_.resource];
}

std::string Explanation::neighbor() const {
    return quote(program_.frame.resources[finding_.neighbor].name);
}

bool Explanation::shares_only_a_page() const {
    const auto lies_below = [this](ResourceId low, ResourceId high) {
        const Placement& placement = program_.placement(low);
        return placement.offset + placement.bytes.value_or(program_.analysis.resources[low].bytes) <=
               program_.placement(high).offset;
    };
    return lies_below(finding_.resource, finding_.neighbor) || lies_below(finding_.neighbor, finding_.resource);
}

std::string Explanation::part() const {
    return describe(resource(), range_, finding_.previous) + (finding_.boxes.size() > 1 ? " and more of it" : "");
}

std::string Explanation::queue_of(Moment moment) const {
    return queue_name(program_, program_.queue(moment.command));
}

std::string Explanation::place(Moment moment) const {
    return place_of(program_, moment.command);
}

std::string Explanation::when(std::uint32_t frame) const {
    return frame == finding_.at.frame ? "" : fmt::format(" in frame {}", frame + 1);
}

std::string Explanation::command(Moment moment) const {
    const auto* barrier = program_.as<Barrier>(moment.command);
    const auto* discard = program_.as<Discard>(moment.command);
    const bool on_subject = (barrier != nullptr && barrier->resource == finding_.resource) ||
                            (discard != nullptr && discard->resource == finding_.resource);
    return on_subject ? mention_briefly(program_, moment.command) : mention(program_, moment.command);
}

std::string Explanation::who(Moment moment) const {
    return command(moment) + when(moment.frame);
}

Barrier Explanation::barrier(StateSet from, StateSet to) const {
    return {.resource = finding_.resource, .from = from, .to = to, .range = range_, .previous = finding_.previous};
}

std::string Explanation::advise_barrier(StateSet from, StateSet to) const {
    const std::string text = spell(program_, barrier(from, to));
    if (program_.queue_kind(finding_.at.command) >= queue_kind_for(from | to)) {
        return fmt::format("add {} before {}", text, place(finding_.at));
    }
    return fmt::format("add {} on {}, as {} cannot do it, and let a signal and wait put it ahead of {}", text,
                       queue_name(program_, queue_of_kind(program_.device, queue_kind_for(from | to))),
                       queue_of(finding_.at), place(finding_.at));
}

Code code_of(const Finding& finding) {
    switch (finding.fault) {
    case Fault::Race: return Code::Race;
    case Fault::Hazard: return Code::Hazard;
    case Fault::After: return Code::Order;
    case Fault::AliasRace:
    case Fault::Unclaimed: return Code::AliasOverlap;
    case Fault::SplitInterrupted:
    case Fault::SplitNotBegun:
    case Fault::SplitNotEnded:
    case Fault::SplitMismatch: return Code::BadSplit;
    case Fault::UnfencedTransfer:
    case Fault::NotAcquired:
    case Fault::NotReleased:
    case Fault::TransferMismatch:
    case Fault::NotTransferred: return Code::Ownership;
    case Fault::CopyQueueState:
    case Fault::PassState:
    case Fault::BarrierState: return Code::StateMismatch;
    case Fault::FinalState: return Code::FinalState;
    case Fault::Evicted:
    case Fault::WrongContents: return Code::WrongContents;
    case Fault::Uninitialized: return Code::UninitializedAlias;
    }
    return Code::Internal;
}

Diagnostic explain(const Program& program, const Finding& finding, const Mend* mend) {
    return Explanation(program, finding, mend).write();
}

} // namespace fgsim::rhi
