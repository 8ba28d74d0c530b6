#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim {

namespace explain {
struct ExplainIndex;
}

/// A question and the lines that answer it. Both are plain text, in which names have been through `printable`.
struct Answer {
    std::string question;
    std::vector<std::string> lines;
};
using Answers = std::vector<Answer>;

std::string answers_text(const Answers& answers);

enum class AnswerLength : std::uint8_t {
    /// Lists are complete. `fgsim explain` uses this, as it asks about one name.
    Full,
    /// Long lists are cut short. The report page uses this, as it asks about every pass and resource.
    Short,
};

/// Explains the decisions in a plan, for `fgsim explain` and the report page. The outcome must have a run.
class Explainer {
public:
    Explainer(const Outcome& outcome, AnswerLength answer_length);

    /// Explains what keeps a pass alive or why it was culled, when it runs, what it overlaps, and its barriers and
    /// waits.
    Answers pass(PassId id) const;
    /// Lists a resource's uses and barriers across the frame, and the resources that alias its memory. For a history
    /// resource it also says what the next frame sees.
    Answers resource(ResourceId id) const;
    /// Lists a scope's passes and resources. `path` is the scope of some pass, or a scope that contains it.
    Answers scope(std::string_view path) const;
    /// Lists the transients that are live when memory use peaks.
    Answer peak() const;
    /// Says in one sentence why a barrier, discard or wait is in the plan. The result is empty for other commands.
    std::string reason(QueueId queue, std::size_t index) const;

private:
    std::shared_ptr<const explain::ExplainIndex> index_;
};

} // namespace fgsim
