#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/states.hpp"
#include "rhi/explanation.hpp"
#include "rhi/wording.hpp"

namespace fgsim::rhi {

std::string Explanation::version(const Version& write) const {
    if (!write.writer.valid()) {
        return resource().history ? "what it held before the first frame" : "what it arrived with";
    }
    const CommandId run = program_.run_of(write.writer);
    return run.valid() ? "the write of " + who({write.frame, run})
                       : fmt::format("the write of pass {}, which the plan does not run",
                                     quote(program_.frame.passes[write.writer].name));
}

std::string Explanation::demand() const {
    if (finding_.at_frame_end) {
        return fmt::format("{} should end the frame holding {}, but holds ", part(), version(finding_.expected));
    }
    return fmt::format("{} should find {} in {}, but finds ", who(finding_.at), version(finding_.expected), part());
}

std::string Explanation::advise_keeping() const {
    const Moment cause = finding_.cause;
    if (program_.as<Barrier>(cause.command) == nullptr) {
        return finding_.at_frame_end
                   ? fmt::format("it outlives the frame, so do not discard it at {}", place(cause))
                   : fmt::format("do not discard it at {}; that can follow its last read", place(cause));
    }
    if (finding_.found == State::Undefined && resource().history) {
        const std::string state = describe(program_.as<Barrier>(cause.command)->to);
        return fmt::format("a barrier from undefined loses the contents: give {} a 'state' under 'resources', such as "
                           "{}, leave it so each frame, and start from that at {}",
                           quote(resource().name), state, place(cause));
    }
    return fmt::format("a barrier from undefined loses the contents: write 'from: {}' at {}", describe(finding_.found),
                       place(cause));
}

void Explanation::wrong_contents() {
    const Moment cause = finding_.cause;
    const CommandId writer = finding_.expected.writer.valid() ? program_.run_of(finding_.expected.writer) : CommandId();
    std::string found = finding_.held ? version(*finding_.held) : "no valid contents";
    notes_ = {{{0, writer}, "the expected write is here"}};
    if (finding_.neighbor.valid()) {
        found += fmt::format(": {} took its memory for {}", who(cause), neighbor());
        help_ = fmt::format("the two are live at once: move {} to bytes that {} does not use", neighbor(),
                            quote(resource().name));
    } else if (!finding_.written) {
        found += writer.valid() ? ", as that write has not happened yet" : "";
        help_ = writer.valid() ? fmt::format("move {} before {}", mention(program_, writer),
                                             finding_.at.valid() ? place(finding_.at) : "the frame ends")
                               : "run the writer too, or neither";
        message_ = demand() + found;
        return;
    } else if (finding_.held) {
        help_ = fmt::format("the frame lists the passes in another order: move {} {}", mention(program_, cause.command),
                            finding_.held->writer < finding_.expected.writer ? "before the expected write"
                                                                             : "after this read");
    } else {
        found += fmt::format(": {} destroyed them", who(cause));
        help_ = advise_keeping();
    }
    notes_.emplace_back(cause, "this destroys it");
    message_ = demand() + found;
}

void Explanation::uninitialized() {
    message_ = fmt::format("{} is the first to use {} since it took over memory from {}, and on this device a target "
                           "must then be cleared, discarded or copied to",
                           who(finding_.at), part(), neighbor());
    notes_ = {{finding_.other, "it takes the memory here"}};
    help_ = fmt::format("add {} before {}, or give the write 'load: clear'",
                        spell(program_, Discard{finding_.resource, range_}), place(finding_.at));
}

} // namespace fgsim::rhi
