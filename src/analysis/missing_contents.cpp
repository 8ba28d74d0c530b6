#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "analysis/analysis_steps.hpp"
#include "model/describe.hpp"
#include "model/states.hpp"

namespace fgsim::analysis {
namespace {

/// The parts of one resource that one pass reads and finds empty.
struct Gap {
    const CellUse* reader = nullptr;
    /// The use that lost the contents, if there ever were any.
    const CellUse* discarder = nullptr;
    /// A writer that is listed too late.
    const CellUse* later_writer = nullptr;
    std::vector<SubresourceBox> boxes;
};

class ContentsCheck {
public:
    ContentsCheck(AnalysisContext& context, const DataFlow& flow, ResourceId id)
        : context_(context), flow_(flow), id_(id), resource_(context.frame.resources[id]) {}

    void run() {
        for (const CellId cell : flow_.partition.cells(id_)) {
            follow(cell);
        }
        for (auto& [key, gap] : gaps_) {
            coalesce(gap.boxes);
            context_.collector.report(gap.discarder != nullptr ? Code::DiscardedRead : Code::UndefinedRead,
                                      [&] { return explain(gap); });
        }
        if (lost_output_ != nullptr) {
            report_lost_output();
        }
    }

private:
    void follow(CellId cell) {
        bool valid = initial_state(resource_) != State::Undefined;
        const CellUse* discarder = nullptr;
        std::vector<Gap*> awaiting_writer;
        for (const CellUse& use : flow_.current[cell]) {
            if (use.writes) {
                for (Gap* gap : std::exchange(awaiting_writer, {})) {
                    gap->later_writer = &use;
                }
            }
            if (use.needs_contents && !valid) {
                awaiting_writer.push_back(&add_gap(cell, use, discarder));
            }
            valid = (valid || use.writes) && !use.discards;
            discarder = use.discards ? &use : (use.writes ? nullptr : discarder);
        }
        for (const CellUse& use : flow_.previous[cell]) {
            if (!valid) {
                add_gap(cell, use, discarder);
            }
        }
        // Only these states say that someone outside will read it; a depth buffer left in depth_write may be scratch.
        if (discarder != nullptr &&
            final_state(resource_).intersects(read_only_states | StateSet{State::Present, State::HostRead})) {
            lost_output_ = discarder;
        }
    }

    Gap& add_gap(CellId cell, const CellUse& reader, const CellUse* discarder) {
        Gap& gap = gaps_[{reader.pass, reader.declared, discarder != nullptr}];
        gap.reader = &reader;
        gap.discarder = discarder;
        gap.boxes.push_back(flow_.partition.box(id_, cell));
        return gap;
    }

    const Use& declared(const CellUse& use) const { return context_.declared(use.pass, use.declared); }
    std::string pass_name(const CellUse& use) const { return quote(context_.frame.passes[use.pass].name); }

    const Pass* disabled_writer() const {
        for (const Pass& pass : context_.frame.passes) {
            if (!pass.enabled && std::ranges::any_of(pass.uses, [&](const Use& use) {
                    return use.resource == id_ && use.access != Access::Read;
                })) {
                return &pass;
            }
        }
        return nullptr;
    }

    Diagnostic explain(const Gap& gap) const {
        const Use& use = declared(*gap.reader);
        const std::string part = describe(resource_, range_of(resource_, gap.boxes.front()), use.previous);
        const std::string subject =
            fmt::format("pass {} {} {}{}", pass_name(*gap.reader), gap.reader->writes ? "modifies" : "reads", part,
                        gap.boxes.size() > 1 ? " and more of it" : "");
        Diagnostic result{.location = use.location, .passes = {gap.reader->pass}, .resources = {id_}};
        if (gap.discarder != nullptr) {
            result.message =
                fmt::format("{}, whose contents pass {} did not store", subject, pass_name(*gap.discarder));
            result.notes.push_back({"'store: dont_care' loses them here", declared(*gap.discarder).location});
            result.passes.push_back(gap.discarder->pass);
            result.help = "remove 'store: dont_care'";
            return result;
        }
        result.message = subject + (use.previous ? ", which no pass writes" : ", which no earlier pass writes");
        if (resource_.history && !use.previous) {
            result.help =
                "this frame's copy is empty until it is written; add 'previous: true' to read the last frame's";
        } else if (const Pass* disabled = disabled_writer()) {
            result.notes.push_back(
                {fmt::format("pass {} would write it, but is disabled", quote(disabled->name)), disabled->location});
            result.help = "disable the two together, or read something else while the writer is off";
        } else if (gap.later_writer != nullptr && !gap.later_writer->needs_contents) {
            result.notes.push_back({fmt::format("pass {} writes it, but is listed later", pass_name(*gap.later_writer)),
                                    declared(*gap.later_writer).location});
            result.help = "the order in the file defines the data flow: list the writer first";
        } else if (gap.reader->writes) {
            result.help = "list it under 'writes' if the old contents are not needed, or write it in an earlier pass";
        } else {
            result.help = use.previous
                              ? "write it in some pass, so that the next frame has something to read"
                              : "write it in an earlier pass, or give it an 'import' state if it arrives with contents";
        }
        return result;
    }

    void report_lost_output() {
        context_.collector.report(Code::DiscardedRead, [&] {
            return Diagnostic{.message = fmt::format(
                                  "{} leaves the frame in {} to be read, but pass {} does not store it",
                                  quote(resource_.name), describe(final_state(resource_)), pass_name(*lost_output_)),
                              .location = declared(*lost_output_).location,
                              .help = "remove 'store: dont_care'",
                              .passes = {lost_output_->pass},
                              .resources = {id_}};
        });
    }

    AnalysisContext& context_;
    const DataFlow& flow_;
    ResourceId id_;
    const Resource& resource_;
    std::map<std::tuple<PassId, std::uint32_t, bool>, Gap> gaps_;
    const CellUse* lost_output_ = nullptr;
};

} // namespace

void check_contents(AnalysisContext& context, const DataFlow& flow) {
    for (const ResourceId id : context.frame.resources.ids()) {
        if (!context.is_invalid(id)) {
            ContentsCheck(context, flow, id).run();
        }
    }
}

} // namespace fgsim::analysis
