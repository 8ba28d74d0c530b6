#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/states.hpp"
#include "rhi/messages/command_phrases.hpp"
#include "rhi/messages/explanation.hpp"

namespace fgsim::rhi {

std::string Explanation::describe_contents(const ContentsVersion& write) const {
    if (!write.writer.valid()) {
        return resource().history ? "what it held before the first frame" : "its imported contents";
    }
    const CommandId run = indexed_.run_of(write.writer);
    return run.valid() ? "the write of " + command_and_frame({write.frame, run})
                       : fmt::format("the write of pass {}, which the plan does not run",
                                     quote(indexed_.frame.passes[write.writer].name));
}

std::string Explanation::expectation() const {
    if (finding_.at_frame_end) {
        return fmt::format("{} should end the frame holding {}, but holds ", subresource_text(),
                           describe_contents(finding_.expected));
    }
    return fmt::format("{} should find {} in {}, but finds ", command_and_frame(finding_.at),
                       describe_contents(finding_.expected), subresource_text());
}

std::string Explanation::advise_keeping_contents() const {
    const CommandInstance cause = finding_.cause;
    if (indexed_.as<Barrier>(cause.command) == nullptr) {
        return finding_.at_frame_end
                   ? fmt::format("it outlives the frame, so do not discard it at {}", position(cause))
                   : fmt::format("do not discard it at {}; that can follow its last read", position(cause));
    }
    if (finding_.found == State::Undefined && resource().history) {
        const std::string state = describe(indexed_.as<Barrier>(cause.command)->to);
        return fmt::format("a barrier from undefined loses the contents: give {} a 'state' under 'resources', such as "
                           "{}, leave it so each frame, and start from that at {}",
                           quote(resource().name), state, position(cause));
    }
    return fmt::format("a barrier from undefined loses the contents: write 'from: {}' at {}", describe(finding_.found),
                       position(cause));
}

void Explanation::wrong_contents() {
    const CommandInstance cause = finding_.cause;
    const CommandId writer = finding_.expected.writer.valid() ? indexed_.run_of(finding_.expected.writer) : CommandId();
    std::string found = finding_.held ? describe_contents(*finding_.held) : "no valid contents";
    notes_ = {{{0, writer}, "the expected write is here"}};
    if (finding_.neighbor.valid()) {
        found += fmt::format(": {} took its memory for {}", command_and_frame(cause), neighbor());
        help_ = fmt::format("the two are live at once: move {} to bytes that {} does not use", neighbor(),
                            quote(resource().name));
    } else if (!finding_.written) {
        found += writer.valid() ? ", as that write has not happened yet" : "";
        help_ = writer.valid() ? fmt::format("move {} before {}", describe_command(indexed_, writer),
                                             finding_.at.valid() ? position(finding_.at) : "the frame ends")
                               : "run the writer too, or neither";
        message_ = expectation() + found;
        return;
    } else if (finding_.held) {
        help_ = fmt::format(
            "the frame lists the passes in another order: move {} {}", describe_command(indexed_, cause.command),
            finding_.held->writer < finding_.expected.writer ? "before the expected write" : "after this read");
    } else {
        found += fmt::format(": {} destroyed them", command_and_frame(cause));
        help_ = advise_keeping_contents();
    }
    notes_.emplace_back(cause, "this destroys it");
    message_ = expectation() + found;
}

void Explanation::uninitialized() {
    message_ = fmt::format("{} is the first to use {} since it took over memory from {}, and on this device a target "
                           "must then be cleared, discarded or copied to",
                           command_and_frame(finding_.at), subresource_text(), neighbor());
    notes_ = {{finding_.other, "it takes the memory here"}};
    help_ = fmt::format("add {} before {}, or give the write 'load: clear'",
                        to_yaml(indexed_, Discard{finding_.resource, range_}), position(finding_.at));
}

} // namespace fgsim::rhi
