#include "rhi/redundancy.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/states.hpp"
#include "rhi/wording.hpp"

namespace fgsim::rhi {
namespace {

bool is_plain(const Event& event) {
    return event.kind == Event::Kind::Barrier && event.barrier->split == Split::Whole &&
           !event.barrier->release.valid() && !event.barrier->acquire.valid();
}

Diagnostic explain_removable(const Program& program, CommandId id) {
    const Barrier& barrier = *program.as<Barrier>(id);
    const std::string reason =
        barrier.from == barrier.to
            ? fmt::format("it stays in {}, and the uses around it are ordered without it", describe(barrier.to))
            : fmt::format("nothing needs its change from {} to {}", describe(barrier.from), describe(barrier.to));
    return at_command(program, id, fmt::format("{} is not needed: {}", mention(program, id), reason), "remove it");
}

Diagnostic explain_round_trip(const Program& program, CommandId id, CommandId outbound) {
    const Barrier& barrier = *program.as<Barrier>(id);
    Diagnostic result =
        at_command(program, id,
                   fmt::format("{} takes it back to {}, and nothing used it in {} since {}", mention(program, id),
                               describe(barrier.to), describe(barrier.from), mention(program, outbound)),
                   write_states.includes(barrier.to)
                       ? fmt::format("replace the two by one barrier from {0} to {0}", describe(barrier.to))
                       : "remove both");
    involve(result, program, outbound, fmt::format("it left {} here", describe(barrier.to)));
    return result;
}

} // namespace

/// `rest` starts at the barrier. The two lives meet again at the next one that is kept.
bool BarrierWaste::runs_without(Subresource subresource, std::span<const Event> rest, Verdict& verdict) {
    const CommandId left_out = rest.front().moment.command;
    const std::uint32_t promotions = subresource.promotions();
    seen_.clear();
    for (const Event& event : rest) {
        if (event.moment.command == left_out) {
            continue;
        }
        subresource.apply(event, seen_);
        // To say in the plan what the device would do anyway is not waste.
        if (!seen_.findings.empty() || subresource.promotions() != promotions) {
            return false;
        }
        if (event.kind == Event::Kind::Barrier) {
            break;
        }
    }
    verdict.fenced.insert(verdict.fenced.end(), seen_.fenced.begin(), seen_.fenced.end());
    return true;
}

void BarrierWaste::examine(Subresource subresource, std::span<const Event> life) {
    const Event* last = nullptr;
    for (std::size_t index = 0; index < life.size(); ++index) {
        const Event& event = life[index];
        if (is_plain(event)) {
            Verdict& verdict = verdicts_[event.moment.command];
            verdict.examined = true;
            verdict.removable = verdict.removable && runs_without(subresource, life.subspan(index), verdict);

            const bool follows_barrier = last != nullptr && is_plain(*last);
            const Barrier& barrier = *event.barrier;
            verdict.returns = verdict.returns && follows_barrier && last->moment.frame == event.moment.frame &&
                              last->barrier->from == barrier.to && last->barrier->to == barrier.from &&
                              barrier.from != barrier.to && !(barrier.from | barrier.to).includes(State::Undefined);
            if (follows_barrier) {
                verdict.outbound = last->moment.command;
                verdict.beside.push_back(last->moment.command);
                verdicts_[last->moment.command].beside.push_back(event.moment.command);
            }
        }
        seen_.clear();
        subresource.apply(event, seen_);
        last = event.kind == Event::Kind::FrameEnd ? last : &event;
    }
}

void BarrierWaste::report(Timeline& timeline, DiagnosticCollector& collector) const {
    IdVector<CommandId, bool> condemned(verdicts_.size());
    for (const CommandId id : timeline.order()) {
        const Verdict& verdict = verdicts_[id];
        if (verdict.examined && verdict.returns && !condemned[verdict.outbound]) {
            condemned[id] = condemned[verdict.outbound] = true;
            collector.report(Code::RedundantBarrier,
                             [&] { return explain_round_trip(program_, id, verdict.outbound); });
        }
    }
    // Of two that are alike, the later is the spare one.
    for (auto id = timeline.order().rbegin(); id != timeline.order().rend(); ++id) {
        const Verdict& verdict = verdicts_[*id];
        if (verdict.examined && verdict.removable && !condemned[*id] &&
            std::ranges::none_of(verdict.beside, [&](CommandId other) -> bool { return condemned[other]; })) {
            condemned[*id] = true;
            for (const auto& [earlier, later] : verdict.fenced) {
                timeline.require(earlier, later);
            }
            collector.report(Code::RedundantBarrier, [&] { return explain_removable(program_, *id); });
        }
    }
}

void report_spare_waits(const Program& program, Timeline& timeline, DiagnosticCollector& collector) {
    // Each spare wait costs a pass over all the later ones, so the search ends where the report does.
    std::size_t found = 0;
    for (auto id = timeline.waits().rbegin(); id != timeline.waits().rend() && found < limits::diagnostics; ++id) {
        if (timeline.try_without(*id)) {
            ++found;
            collector.report(Code::RedundantWait, [&] {
                return at_command(program, *id,
                                  fmt::format("{} is not needed: all that must be ordered is ordered without it",
                                              mention(program, *id)),
                                  "remove it");
            });
        }
    }
}

} // namespace fgsim::rhi
