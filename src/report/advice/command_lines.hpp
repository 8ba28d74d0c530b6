#pragma once

#include <optional>
#include <string>
#include <vector>

#include "advise/advice.hpp"

// The options and command lines that advice tells the user to run. The caller must escape them.
namespace fgsim {

/// The options of the user's command line that an `Outcome` does not hold as they were typed.
struct FrameArguments {
    std::optional<std::string> device;
    /// The arguments of --set.
    std::vector<std::string> settings;
};

/// Every option that `check` of the changed frame needs. They may also be appended to the user's own options.
std::vector<std::string> check_options(const Outcome& outcome, const FrameArguments& arguments, const Advice& advice);

/// The options that the advice adds or changes, such as "--order time", or an empty string.
std::string changed_options(const Outcome& outcome, const Advice& advice);

/// The command that checks the changed frame, once that is saved as `path`.
std::string check_command(const Outcome& outcome, const FrameArguments& arguments, const Advice& advice,
                          const std::string& path);

/// The command that gives the advice for this frame and goal.
std::string advise_command(const Outcome& outcome, const FrameArguments& arguments, const Goal& goal = {});

/// A goal as the argument of --goal: "heap=200MiB,frame_time=10ms".
std::string goal_argument(const Goal& goal);

} // namespace fgsim
