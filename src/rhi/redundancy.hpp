#pragma once

#include "rhi/subresource.hpp"

namespace fgsim::rhi {

/// Finds the barriers that a right plan could do without, by replaying each cell with one left out.
class BarrierWaste {
public:
    explicit BarrierWaste(const Program& program) : program_(program), verdicts_(program.ids().size()) {}

    /// `life` is all that happens to one copy of a cell, and holds no fault.
    void examine(Subresource subresource, std::span<const Event> life);
    /// Tells `timeline` of the fences that stand in for the barriers reported, so that all the advice can be taken
    /// together.
    void report(Timeline& timeline, DiagnosticCollector& collector) const;

private:
    struct Verdict {
        bool examined = false;
        bool removable = true;
        bool returns = true;
        /// The barrier whose change it undoes.
        CommandId outbound;
        /// The barriers next to it on some cell. It may be spare only because they are there.
        std::vector<CommandId> beside;
        std::vector<std::pair<Moment, Moment>> fenced;
    };

    bool runs_without(Subresource subresource, std::span<const Event> rest, Verdict& verdict);

    const Program& program_;
    IdVector<CommandId, Verdict> verdicts_;
    Observations seen_;
};

void report_spare_waits(const Program& program, Timeline& timeline, DiagnosticCollector& collector);

} // namespace fgsim::rhi
