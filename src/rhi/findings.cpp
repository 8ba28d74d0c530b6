#include "rhi/findings.hpp"

#include <algorithm>
#include <set>

#include "rhi/checks.hpp"
#include "support/limits.hpp"

namespace fgsim::rhi {
namespace {

/// Tells a new slip from the consequences of those already seen, given findings in the order that they happen.
class Triage {
public:
    Triage(const Program& program, const Timeline& timeline)
        : program_(program), timeline_(timeline), repeated_(program.ids().size()),
          doubled_(program.frame.resources.size()) {
        for (const CommandId id : program.ids()) {
            if (const auto* run = program.as<RunPass>(id); run != nullptr && program.run_of(run->pass) != id) {
                repeated_[program.run_of(run->pass)] = true;
                for (const ResolvedUse& use : program.analysis.uses[run->pass]) {
                    doubled_[use.resource] = true;
                }
            }
        }
    }

    struct Slip {
        Finding* finding = nullptr;
        std::optional<Mend> mend;
    };
    std::vector<Slip> slips;

    void consider(Finding& finding) {
        if (involves_duplicate(finding) || involves_wrong_queue(finding) || lacks_writer(finding)) {
            return;
        }
        const bool unfenced = finding.fault <= Fault::After && !timeline_.precedes(finding.at, finding.other);
        if (is_due_to_deadlock(finding) || (unfenced && is_mended(finding))) {
            return;
        }
        if (is_new(finding)) {
            slips.push_back({&finding, unfenced ? std::optional(mend_for(finding.other, finding.at)) : std::nullopt});
            if (unfenced && mended_.size() < 2 * limits::diagnostics) {
                mended_.push_back(slips.size() - 1);
            }
        }
    }

private:
    /// Which of a duplicate pass's two runs is the stray one is unknown, and so is what becomes of its resources.
    bool involves_duplicate(const Finding& finding) const {
        const auto runs_twice = [&](Moment moment) { return moment.valid() && repeated_[moment.command]; };
        return doubled_.has(finding.resource)
                   ? doubled_[finding.resource] || (finding.neighbor.valid() && doubled_[finding.neighbor])
                   : runs_twice(finding.at) || runs_twice(finding.other);
    }

    /// A command that has to move to another queue will need other waits there.
    bool involves_wrong_queue(const Finding& finding) const {
        const auto misplaced = [&](Moment moment) { return moment.valid() && !fits_queue(program_, moment.command); };
        return finding.fault <= Fault::After && (misplaced(finding.at) || misplaced(finding.other));
    }

    /// A wait that never ends leaves the order of the queues a guess, but not what happens within one.
    bool is_due_to_deadlock(const Finding& finding) const {
        const auto elsewhere = [&](Moment moment) {
            return moment.valid() && program_.queue(moment.command) != program_.queue(finding.at.command);
        };
        const Moment write{0, finding.expected.writer.valid() ? program_.run_of(finding.expected.writer) : CommandId()};
        return finding.at.valid() && timeline_.follows_deadlock(finding.at) &&
               (elsewhere(finding.other) || elsewhere(finding.cause) || elsewhere(write));
    }

    bool lacks_writer(const Finding& finding) const {
        const PassId writer = finding.expected.writer;
        return (finding.fault == Fault::WrongContents || finding.fault == Fault::NotTransferred) && writer.valid() &&
               !program_.run_of(writer).valid() && program_.analysis.passes[writer].liveness.live();
    }

    bool is_new(const Finding& finding) {
        bool fresh = true;
        // The plan moves one resource to mend an overlap, and that mends all of its overlaps.
        if (finding.neighbor.valid()) {
            fresh = !overlapping_.contains(finding.resource) && !overlapping_.contains(finding.neighbor);
            overlapping_.insert({finding.resource, finding.neighbor});
        }
        if (finding.cause.valid()) {
            fresh = causes_.emplace(finding.resource, finding.cause.command).second && fresh;
        }
        if (finding.fault == Fault::Hazard) {
            fresh = fresh && !reported_at_.contains({finding.resource, finding.other.command});
        }
        if (!finding.at_frame_end) {
            fresh = reported_at_.emplace(finding.resource, finding.at.command).second && fresh;
        }
        return fresh;
    }

    Mend mend_for(Moment after, Moment before) const {
        // A wait reaches back one frame at most, and the frames before that are done by then.
        after.frame = std::max(after.frame + 1, before.frame) - 1;
        const std::span<const CommandId> signals = timeline_.signals(program_.queue(after.command));
        const auto signal = std::ranges::upper_bound(signals, after.command);
        const bool usable = signal != signals.end() && !timeline_.precedes(before, {after.frame, *signal});
        return {after, usable ? *signal : CommandId(), before};
    }

    bool leads_to(Moment from, Moment to) const { return from == to || timeline_.precedes(from, to); }

    bool covers(const Mend& mend, const Finding& finding) const {
        const std::uint32_t reach = mend.before.frame - mend.after.frame;
        for (std::uint32_t frame = reach; frame < replayed_frames; ++frame) {
            if (leads_to(finding.other, {frame - reach, mend.signal.valid() ? mend.signal : mend.after.command}) &&
                leads_to({frame, mend.before.command}, finding.at)) {
                return true;
            }
        }
        return false;
    }

    /// A pass and the barriers before it take one wait, for the latest of what they need.
    bool can_stretch(const Mend& mend, const Finding& finding) const {
        if (mend.before.frame != finding.at.frame || mend.after.frame != finding.other.frame ||
            program_.queue(mend.after.command) != program_.queue(finding.other.command) ||
            program_[mend.before.command].submission != program_[finding.at.command].submission ||
            timeline_.precedes(mend.before, finding.other)) {
            return false;
        }
        CommandId id = mend.before.command;
        while (id < finding.at.command && program_.as<RunPass>(id) == nullptr) {
            id = next(id);
        }
        return id == finding.at.command;
    }

    bool is_mended(const Finding& finding) {
        for (const std::size_t index : mended_) {
            Mend& mend = *slips[index].mend;
            if (!covers(mend, finding)) {
                if (!can_stretch(mend, finding)) {
                    continue;
                }
                const std::size_t also = mend.also;
                mend = mend_for(finding.other, mend.before);
                mend.also = also;
            }
            ++mend.also;
            return true;
        }
        return false;
    }

    const Program& program_;
    const Timeline& timeline_;
    /// The passes that run twice, and the resources that they use.
    IdVector<CommandId, bool> repeated_;
    IdVector<ResourceId, bool> doubled_;
    std::vector<std::size_t> mended_;
    std::set<ResourceId> overlapping_;
    std::set<std::pair<ResourceId, CommandId>> causes_;
    std::set<std::pair<ResourceId, CommandId>> reported_at_;
};

} // namespace

void Findings::add(Finding finding) {
    const auto key = std::tuple(finding.fault, finding.resource, finding.previous, finding.at.command,
                                finding.other.command, finding.cause.command);
    const auto [entry, added] = findings_.try_emplace(key, finding);
    if (added) {
        return;
    }
    Finding& known = entry->second;
    if (finding.at.frame < known.at.frame) {
        known = std::move(finding);
    } else if (finding.at.frame == known.at.frame && finding.found == known.found && finding.wanted == known.wanted) {
        known.boxes.insert(known.boxes.end(), finding.boxes.begin(), finding.boxes.end());
    }
}

void Findings::report(DiagnosticCollector& collector) {
    std::vector<Finding*> sorted;
    sorted.reserve(findings_.size());
    for (auto& [key, finding] : findings_) {
        sorted.push_back(&finding);
    }
    const auto rank = [this](Moment moment) {
        return moment.valid() ? std::int64_t{timeline_.rank(moment.command)} : 0;
    };
    std::ranges::stable_sort(sorted, {}, [&](const Finding* each) {
        return std::tuple(each->at.frame, each->at_frame_end, rank(each->at), each->fault, -rank(each->other));
    });

    Triage triage(program_, timeline_);
    for (Finding* finding : sorted) {
        triage.consider(*finding);
    }
    for (const Triage::Slip& slip : triage.slips) {
        collector.report(code_of(*slip.finding), [&] {
            coalesce(slip.finding->boxes);
            return explain(program_, *slip.finding, slip.mend ? &*slip.mend : nullptr);
        });
    }
}

} // namespace fgsim::rhi
