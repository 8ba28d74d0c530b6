#include <algorithm>

#include <fmt/format.h>

#include "report/explain/explain_index.hpp"
#include "support/text.hpp"

namespace fgsim::explain {
namespace {

/// Says why a write does not keep its pass alive: only culled passes read it, it is overwritten, or nothing reads it.
std::string unused_write_text(const ExplainIndex& index, PassId id, const ResolvedUse& write) {
    std::vector<PassId> readers;
    std::vector<PassId> overwriters;
    index.analysis.flow.partition.for_each(write.resource, write.box, [&](CellId cell) {
        for (const Consumer& consumer : std::ranges::equal_range(index.consumers[id], cell, {}, &Consumer::cell)) {
            (consumer.use->needs_contents ? readers : overwriters).push_back(consumer.use->pass);
        }
    });
    for (std::vector<PassId>* passes : {&readers, &overwriters}) {
        std::ranges::sort(*passes);
        passes->erase(std::ranges::unique(*passes).begin(), passes->end());
    }
    const std::span<const PassId> all_disabled = index.disabled_users[write.resource];
    const std::span<const PassId> disabled(std::ranges::upper_bound(all_disabled, id), all_disabled.end());

    std::string text = "It " + index.use_text(id, write);
    if (!readers.empty()) {
        text += fmt::format(", which only {} {}, and {} culled too", index.names(readers),
                            readers.size() == 1 ? "reads" : "read", readers.size() == 1 ? "that is" : "those are");
    } else if (!overwriters.empty()) {
        text += fmt::format(", which {} replaces before anything reads it", index.names(overwriters));
    } else {
        text += ", which nothing reads and which is not exported";
    }
    return text + (disabled.empty() ? "." : fmt::format(". {} would use it, if enabled.", index.names(disabled)));
}

Answer why_culled(const ExplainIndex& index, PassId id) {
    Answer answer{index.timing(id) ? "What keeps it alive?" : "Why was it culled?"};
    if (index.timing(id)) {
        answer.lines.emplace_back(index.outcome.plan_file ? "Nothing: it could be culled, but the plan runs it."
                                                          : "Only --no-cull.");
    }
    for (const ResolvedUse& use : index.analysis.uses[id]) {
        if (use.writes) {
            answer.lines.push_back(unused_write_text(index, id, use));
        }
    }
    if (std::ranges::none_of(index.analysis.uses[id], &ResolvedUse::writes)) {
        answer.lines.emplace_back("It writes nothing, and has no 'side_effect'.");
    }
    return index.truncated(std::move(answer));
}

} // namespace

Answer liveness_answer(const ExplainIndex& index, PassId id) {
    const auto liveness = [&index](PassId pass) { return index.analysis.passes[pass].liveness; };
    if (liveness(id).reason == LivenessReason::Disabled) {
        return {"Why does it not run?", {"It is disabled."}};
    }
    if (!liveness(id).live()) {
        return why_culled(index, id);
    }
    Answer answer{"What keeps it alive?"};
    PassId pass = id;
    for (; liveness(pass).reader.valid(); pass = liveness(pass).reader) {
        if (answer.lines.size() + 2 >= index.max_lines) {
            answer.lines.emplace_back("That goes on, from reader to reader, up to an output or a side effect.");
            return answer;
        }
        const Liveness link = liveness(pass);
        answer.lines.push_back(fmt::format("{} reads {} from {}{}.", index.name(link.reader), index.name(link.resource),
                                           index.name(pass),
                                           link.reason == LivenessReason::ReadNextFrame ? " a frame later" : ""));
    }
    if (liveness(pass).reason == LivenessReason::WritesOutput) {
        answer.lines.push_back(fmt::format("{} is the last to write {}, which outlives the frame.", index.name(pass),
                                           index.name(liveness(pass).resource)));
    } else {
        const bool pinned = liveness(pass).reason == LivenessReason::Pinned;
        answer.lines.push_back(index.name(pass) + (pinned ? " is pinned." : " has a side effect."));
    }
    return answer;
}

} // namespace fgsim::explain
