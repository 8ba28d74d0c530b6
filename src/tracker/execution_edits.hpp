#pragma once

#include "tracker/execution.hpp"

namespace fgsim::tracker {

/// The frame that the next event belongs to. It may not have begun yet.
FrameNumber current_frame_number(const Execution& execution);
/// Begins that frame if necessary.
TrackedFrame& current_frame(Execution& execution);

/// Adds a pass to the current frame.
PassId add_pass(Execution& execution, TrackedPass pass);
void count_not_followed(Execution& execution, std::string_view what);

/// Says whether a command belongs to the pass that was added last, or comes before the next one.
enum class CommandPlace : std::uint8_t { InLastPass, BeforeNextPass };
/// Counts a command that is not followed and that may access any resource.
void count_unknown_access(Execution& execution, std::string_view what, CommandPlace place);
/// Adds the sentence unless the list has it.
void add_once(std::vector<std::string>& sentences, std::string_view sentence);

} // namespace fgsim::tracker
