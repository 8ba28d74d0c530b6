#include <fmt/format.h>

#include "rhi/explanation.hpp"
#include "rhi/wording.hpp"
#include "support/text.hpp"

namespace fgsim::rhi {

std::string_view Explanation::verb(Moment moment, bool writes) const {
    if (program_.as<RunPass>(moment.command) != nullptr) {
        return writes ? "writes" : "reads";
    }
    return program_.as<Barrier>(moment.command) != nullptr ? "transitions" : "discards";
}

std::string Explanation::conflict() const {
    const std::string_view later = verb(finding_.at, finding_.writes);
    const std::string_view earlier = verb(finding_.other, finding_.other_writes);
    return fmt::format("{} {} {}, which {} {}{}{}", who(finding_.at), later, part(), command(finding_.other),
                       later == earlier ? "also " : "", earlier, when(finding_.other.frame));
}

std::string Explanation::advise_wait() const {
    const QueueId source = program_.queue(mend_->after.command);
    Wait wait{source, 0, mend_->after.frame != mend_->before.frame};
    std::string text;
    if (mend_->signal.valid()) {
        wait.value = program_.as<Signal>(mend_->signal)->value;
    } else {
        bool renumber = false;
        for (const CommandId id : program_.list(source)) {
            if (const auto* signal = program_.as<Signal>(id)) {
                wait.value = id < mend_->after.command ? signal->value : wait.value;
                renumber |= id > mend_->after.command && signal->value == wait.value + 1;
            }
        }
        text = fmt::format("{{signal: {}}} on {} after {}{}, and ", ++wait.value, queue_of(mend_->after),
                           place(mend_->after), renumber ? " (raising its later values)" : "");
    }
    return fmt::format(
        "add {}{} on {} before {}{}", text, spell(program_, wait), queue_of(mend_->before), place(mend_->before),
        mend_->also == 0 ? "" : fmt::format("; that also orders {} of commands", pluralize(mend_->also, "more pair")));
}

void Explanation::race() {
    message_ = conflict() + ", and no signal and wait order the two queues";
    notes_ = {{finding_.other, "this may still be running"}};
    help_ = advise_wait();
}

void Explanation::hazard() {
    message_ = fmt::format("{}, with no barrier between them ({} after {})", conflict(),
                           finding_.writes ? "write" : "read", finding_.other_writes ? "write" : "read");
    notes_ = {{finding_.other, "list order does not make this finish first"}};
    help_ = advise_barrier(finding_.found, finding_.found);
}

void Explanation::alias_overlap() {
    const std::string own = quote(resource().name);
    notes_ = {{finding_.other, fmt::format("{} is in that memory here", neighbor())}};
    if (finding_.fault == Fault::Unclaimed) {
        message_ = fmt::format("{} uses {} without claiming the memory that it shares with {}, which {} uses",
                               who(finding_.at), own, neighbor(), who(finding_.other));
        help_ = fmt::format("start {} with a barrier from undefined, or move it to an offset of its own", own);
        return;
    }
    message_ = fmt::format(
        "{} gives {} memory that overlaps {}, which {} may still be using: no signal and wait order the two queues",
        who(finding_.at), own, neighbor(), who(finding_.other));
    help_ = fmt::format("move {} to bytes that {} does not use, or {}", own, neighbor(), advise_wait());
    if (finding_.at.frame == finding_.other.frame) {
        help_ += fmt::format("; {} must in turn be done before {} takes the memory back", own, neighbor());
    }
}

void Explanation::after() {
    message_ = fmt::format("{} is declared 'after' {}, but {}", who(finding_.at), who(finding_.other),
                           mend_ != nullptr ? "no signal and wait order the two queues" : "runs before it");
    notes_ = {{finding_.other, "this must run first"}};
    help_ = mend_ != nullptr ? advise_wait()
                             : fmt::format("move the pass and its barriers below {}", place(finding_.other));
}

} // namespace fgsim::rhi
