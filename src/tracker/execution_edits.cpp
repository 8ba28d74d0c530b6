#include "tracker/execution_edits.hpp"

#include <algorithm>

namespace fgsim::tracker {

FrameNumber current_frame_number(const Execution& execution) {
    const bool is_open = !execution.frames.empty() && !execution.frames.back().presented;
    return static_cast<FrameNumber>(execution.frames.size() + (is_open ? 0 : 1));
}

TrackedFrame& current_frame(Execution& execution) {
    if (current_frame_number(execution) > execution.frames.size()) {
        const PassId next(execution.passes.size());
        execution.frames.push_back({.passes = {next, next}});
    }
    return execution.frames.back();
}

PassId add_pass(Execution& execution, TrackedPass pass) {
    pass.frame = current_frame_number(execution);
    current_frame(execution).passes.limit = PassId(execution.passes.size() + 1);
    return execution.passes.add(std::move(pass));
}

void count_not_followed(Execution& execution, std::string_view what) {
    ++current_frame(execution).not_followed[std::string(what)];
}

void count_unknown_access(Execution& execution, std::string_view what, CommandPlace place) {
    count_not_followed(execution, what);
    const PassId pass(execution.passes.size() - (place == CommandPlace::InLastPass ? 1 : 0));
    current_frame(execution).unknown_accesses.try_emplace(pass, what);
}

void add_once(std::vector<std::string>& sentences, std::string_view sentence) {
    if (std::ranges::find(sentences, sentence) == sentences.end()) {
        sentences.emplace_back(sentence);
    }
}

} // namespace fgsim::tracker
