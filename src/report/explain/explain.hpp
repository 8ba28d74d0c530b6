#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pipeline/outcome.hpp"

namespace fgsim {

namespace explain {
struct Index;
}

/// Plain text, with names as `printable` gives them.
struct Answer {
    std::string question;
    std::vector<std::string> lines;
};
using Answers = std::vector<Answer>;

std::string answers_text(const Answers& answers);

enum class Questions : std::uint8_t {
    /// Answered in full.
    One,
    /// About every pass and resource, so answers are kept short.
    All,
};

/// Answers questions on an outcome that has a run, for `fgsim explain` and the page.
class Explainer {
public:
    Explainer(const Outcome& outcome, Questions questions);

    /// What keeps it alive or why it was culled, where it runs, what it overlaps, and its barriers and waits.
    Answers pass(PassId id) const;
    /// Its uses and barriers across the frame, and what shares its memory.
    Answers resource(ResourceId id) const;
    /// `path` is a scope of some pass, or the start of one.
    Answers scope(std::string_view path) const;
    Answer peak() const;
    /// Why a barrier, discard or wait is there, as one sentence. Empty for other commands.
    std::string reason(QueueId queue, std::size_t index) const;

private:
    std::shared_ptr<const explain::Index> index_;
};

} // namespace fgsim
