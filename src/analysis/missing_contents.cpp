#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "analysis/analysis_steps.hpp"
#include "model/describe.hpp"
#include "model/states.hpp"

namespace fgsim::analysis {
namespace {

/// The parts of one resource that one pass reads while their contents are undefined.
struct UndefinedRead {
    const CellUse* reader = nullptr;
    /// The use whose `store: dont_care` lost the contents, if there ever were any.
    const CellUse* discarder = nullptr;
    /// A use that writes the contents, but later in the file.
    const CellUse* later_writer = nullptr;
    std::vector<SubresourceBox> boxes;
};

/// Follows the contents of one resource through the frame, and reports reads of undefined or discarded contents.
class ContentsCheck {
public:
    ContentsCheck(AnalysisContext& context, const DataFlow& flow, ResourceId id)
        : context_(context), flow_(flow), id_(id), resource_(context.frame.resources[id]) {}

    void run() {
        for (const CellId cell : flow_.partition.cells(id_)) {
            check_cell(cell);
        }
        for (auto& [key, read] : undefined_reads_) {
            coalesce(read.boxes);
            context_.collector.report(read.discarder != nullptr ? Code::DiscardedRead : Code::UndefinedRead,
                                      [&] { return explain(read); });
        }
        if (lost_output_ != nullptr) {
            report_lost_output();
        }
    }

private:
    void check_cell(CellId cell) {
        bool valid = initial_state(resource_) != State::Undefined;
        const CellUse* discarder = nullptr;
        std::vector<UndefinedRead*> awaiting_writer;
        for (const CellUse& use : flow_.current[cell]) {
            if (use.writes) {
                for (UndefinedRead* read : std::exchange(awaiting_writer, {})) {
                    read->later_writer = &use;
                }
            }
            if (use.needs_contents && !valid) {
                awaiting_writer.push_back(&add_undefined_read(cell, use, discarder));
            }
            valid = (valid || use.writes) && !use.discards;
            discarder = use.discards ? &use : (use.writes ? nullptr : discarder);
        }
        for (const CellUse& use : flow_.previous[cell]) {
            if (!valid) {
                add_undefined_read(cell, use, discarder);
            }
        }
        // Only these final states show that something outside the frame will read the resource. A depth buffer that is
        // left in depth_write may be scratch memory.
        if (discarder != nullptr &&
            final_state(resource_).intersects(read_only_states | StateSet{State::Present, State::HostRead})) {
            lost_output_ = discarder;
        }
    }

    UndefinedRead& add_undefined_read(CellId cell, const CellUse& reader, const CellUse* discarder) {
        UndefinedRead& read = undefined_reads_[{reader.pass, reader.declared, discarder != nullptr}];
        read.reader = &reader;
        read.discarder = discarder;
        read.boxes.push_back(flow_.partition.box(id_, cell));
        return read;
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

    Diagnostic explain(const UndefinedRead& read) const {
        const Use& use = declared(*read.reader);
        const std::string part = describe(resource_, range_of(resource_, read.boxes.front()), use.previous);
        const std::string subject =
            fmt::format("pass {} {} {}{}", pass_name(*read.reader), read.reader->writes ? "modifies" : "reads", part,
                        read.boxes.size() > 1 ? " and more of it" : "");
        Diagnostic result{.location = use.location, .passes = {read.reader->pass}, .resources = {id_}};
        if (read.discarder != nullptr) {
            result.message =
                fmt::format("{}, whose contents pass {} did not store", subject, pass_name(*read.discarder));
            result.notes.push_back({"'store: dont_care' loses them here", declared(*read.discarder).location});
            result.passes.push_back(read.discarder->pass);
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
        } else if (read.later_writer != nullptr && !read.later_writer->needs_contents) {
            result.notes.push_back(
                {fmt::format("pass {} writes it, but is listed later", pass_name(*read.later_writer)),
                 declared(*read.later_writer).location});
            result.help = "the order in the file defines the data flow: list the writer first";
        } else if (read.reader->writes) {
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
    std::map<std::tuple<PassId, std::uint32_t, bool>, UndefinedRead> undefined_reads_;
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
