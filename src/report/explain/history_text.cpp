#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "report/explain/explain_index.hpp"

namespace fgsim::explain {
namespace {

/// What a frame leaves in one cell of a history resource for the next.
struct HistoryContents {
    /// The last pass that writes the cell without reading it, and then those that modify it, in file order.
    std::vector<PassId> writers;
    /// The pass whose write the first of `writers` replaces.
    PassId replaced;
    PassId discarder;
    /// The running passes that read the cell a frame later.
    std::vector<PassId> readers;

    auto operator<=>(const HistoryContents&) const = default;
};

HistoryContents history_contents(const ExplainIndex& index, CellId cell) {
    const DataFlow& flow = index.analysis.flow;
    HistoryContents contents{.discarder = final_contents(flow.current[cell]).discarder};
    for (const CellUse& use : flow.current[cell]) {
        if (use.writes && !use.needs_contents) {
            contents.replaced = use.source;
            contents.writers.clear();
        }
        if (use.writes) {
            contents.writers.push_back(use.pass);
        }
    }
    for (const CellUse& use : flow.previous[cell]) {
        if (index.timing(use.pass)) {
            contents.readers.push_back(use.pass);
        }
    }
    return contents;
}

/// `part` names the subresources that have these contents.
std::string history_writer_text(const ExplainIndex& index, const HistoryContents& contents, const std::string& part) {
    if (contents.writers.empty()) {
        return fmt::format("No pass writes {}.", part);
    }
    const std::string last = index.name(contents.writers.back());
    if (contents.discarder.valid()) {
        return fmt::format("Nothing in {}: {} writes it last, but {} does not store it.", part, last,
                           index.name(contents.discarder));
    }
    if (!index.timing(contents.writers.back())) {
        return fmt::format("Nothing new in {}: {} would write it last, but does not run.", part, last);
    }
    return fmt::format("It sees {} as {} leaves it.", part, last);
}

void add_history_lines(const ExplainIndex& index, const HistoryContents& contents, const std::string& part,
                       std::vector<std::string>& lines) {
    lines.push_back(history_writer_text(index, contents, part));
    const std::span<const PassId> writers = contents.writers;
    const bool is_kept = !writers.empty() && !contents.discarder.valid() && index.timing(writers.back());
    if (is_kept && writers.size() > 1) {
        const bool one = writers.size() == 2;
        lines.push_back(fmt::format("{} {} it in place after {} writes it, so {} in the history too.",
                                    index.names(writers.subspan(1)), one ? "modifies" : "modify",
                                    index.name(writers.front()), one ? "that change is" : "those changes are"));
    }
    if (is_kept && contents.replaced.valid()) {
        lines.push_back(fmt::format("{} replaces what {} writes, so the next frame never sees that.",
                                    index.name(writers.front()), index.name(contents.replaced)));
    }
    lines.push_back(contents.readers.empty() ? "No running pass reads it in the next frame."
                                             : fmt::format("{} {} it in the next frame.", index.names(contents.readers),
                                                           contents.readers.size() == 1 ? "reads" : "read"));
}

} // namespace

Answer history_answer(const ExplainIndex& index, ResourceId id) {
    const SubresourcePartition& partition = index.analysis.flow.partition;
    const Resource& resource = index.frame.resources[id];
    // Cells with the same contents are described together, in the order of the first of them.
    std::vector<std::pair<HistoryContents, std::vector<SubresourceBox>>> parts;
    std::map<HistoryContents, std::size_t> positions;
    for (const CellId cell : partition.cells(id)) {
        const auto [found, is_new] = positions.try_emplace(history_contents(index, cell), parts.size());
        if (is_new) {
            parts.emplace_back(found->first, std::vector<SubresourceBox>());
        }
        parts[found->second].second.push_back(partition.box(id, cell));
    }
    Answer answer{"What does the next frame see?"};
    for (auto& [contents, boxes] : parts) {
        coalesce(boxes);
        std::vector<std::string> names;
        for (const SubresourceBox& box : std::span(boxes).first(std::min(boxes.size(), max_listed_names))) {
            names.push_back(describe(resource, range_of(resource, box)));
        }
        add_history_lines(index, contents, join_list(names, boxes.size()), answer.lines);
    }
    return index.truncated(std::move(answer));
}

} // namespace fgsim::explain
