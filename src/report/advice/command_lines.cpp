#include "report/advice/command_lines.hpp"

#include <fmt/format.h>

#include "io/exact_amounts.hpp"
#include "model/keywords.hpp"
#include "support/shell.hpp"

namespace fgsim {
namespace {

using Arguments = std::vector<std::string>;

/// Adds each of `options` that differs from its value in `first` or in `second`.
void add_differences(Arguments& words, const CompileOptions& options, const CompileOptions& first,
                     const CompileOptions& second) {
    const auto differs = [&](auto member) {
        return options.*member != first.*member || options.*member != second.*member;
    };
    if (differs(&CompileOptions::order)) {
        words.insert(words.end(), {"--order", std::string(keyword(options.order))});
    }
    if (differs(&CompileOptions::effort)) {
        words.insert(words.end(), {"--effort", std::string(keyword(options.effort))});
    }
    if (options.max_heap && differs(&CompileOptions::max_heap)) {
        words.insert(words.end(), {"--max-heap", exact_bytes(*options.max_heap)});
    }
    if (!options.cull && differs(&CompileOptions::cull)) {
        words.emplace_back("--no-cull");
    }
    if (!options.alias && differs(&CompileOptions::alias)) {
        words.emplace_back("--no-alias");
    }
    if (options.single_queue && differs(&CompileOptions::single_queue)) {
        words.emplace_back("--single-queue");
    }
}

Arguments all_options(const Outcome& outcome, const FrameArguments& arguments, const CompileOptions& options) {
    Arguments words;
    if (arguments.device && *arguments.device != "generic") {
        words = {"--device", *arguments.device};
    }
    add_differences(words, options, {}, outcome.options);
    return words;
}

std::string fgsim_command(const std::string& command, const std::string& path, Arguments words) {
    words.insert(words.begin(), {"fgsim", command, path == "<stdin>" ? "-" : path});
    return shell_line(words);
}

} // namespace

Arguments check_options(const Outcome& outcome, const FrameArguments& arguments, const Advice& advice) {
    return all_options(outcome, arguments, advice.options);
}

std::string changed_options(const Outcome& outcome, const Advice& advice) {
    Arguments words;
    add_differences(words, advice.options, outcome.options, outcome.options);
    return shell_line(words);
}

std::string check_command(const Outcome& outcome, const FrameArguments& arguments, const Advice& advice,
                          const std::string& path) {
    return fgsim_command("check", path, check_options(outcome, arguments, advice));
}

std::string advise_command(const Outcome& outcome, const FrameArguments& arguments, const Goal& goal) {
    Arguments words = all_options(outcome, arguments, outcome.options);
    for (const std::string& setting : arguments.settings) {
        words.insert(words.end(), {"--set", setting});
    }
    if (goal.any()) {
        words.insert(words.end(), {"--goal", goal_argument(goal)});
    }
    return fgsim_command("advise", outcome.file, std::move(words));
}

std::string goal_argument(const Goal& goal) {
    Arguments limits;
    if (goal.heap) {
        limits.push_back("heap=" + exact_bytes(*goal.heap));
    }
    if (goal.memory) {
        limits.push_back("memory=" + exact_bytes(*goal.memory));
    }
    if (goal.frame_time) {
        limits.push_back("frame_time=" + exact_time(*goal.frame_time));
    }
    return fmt::to_string(fmt::join(limits, ","));
}

} // namespace fgsim
