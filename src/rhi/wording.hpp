#pragma once

#include <string>

#include "rhi/indexed_plan.hpp"

namespace fgsim::rhi {

/// "line 12", or "command 3" in a plan that came from no file.
std::string place_of(const Program& program, CommandId id);
/// "pass 'Blur' (compute, line 12)", "the barrier on 'AO' (graphics, line 9)".
std::string mention(const Program& program, CommandId id);
/// "the barrier (graphics, line 9)": for a barrier or a discard whose resource is named already.
std::string mention_briefly(const Program& program, CommandId id);
std::string queue_name(const Program& program, QueueId queue);

/// Commands as a plan file spells them, for the user to paste.
std::string spell(const Program& program, const Barrier& barrier);
std::string spell(const Program& program, const Discard& discard);
std::string spell(const Program& program, const Wait& wait);

/// A diagnostic at a command, which it is then about.
Diagnostic at_command(const Program& program, CommandId id, std::string message, std::string help);
/// Adds a note at another command.
void involve(Diagnostic& diagnostic, const Program& program, CommandId id, std::string message);

} // namespace fgsim::rhi
