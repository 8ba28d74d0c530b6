#include "rhi/verify.hpp"

#include "rhi/cell_walk.hpp"

namespace fgsim {
namespace rhi {
namespace {

void execute(const Program& program, Scrutiny scrutiny, DiagnosticCollector& collector) {
    check_commands(program, collector);
    check_merges(program, collector);
    const auto regions = check_placements(program, collector);

    Timeline timeline(program, collector);
    Findings findings(program, timeline);
    check_after(program, timeline, findings);
    const Evictions evictions = replay_heaps(program, regions, timeline, findings);
    std::optional<BarrierWaste> waste;
    if (scrutiny == Scrutiny::ErrorsAndWaste) {
        waste.emplace(program);
    }
    replay_subresources(program, evictions, timeline, findings, waste ? &*waste : nullptr, collector);
    findings.report(collector);

    // What is spare in a wrong plan may be needed once it is mended.
    if (waste && !collector.has_errors()) {
        waste->report(timeline, collector);
        report_spare_waits(program, timeline, collector);
    }
}

} // namespace
} // namespace rhi

bool is_well_formed(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device) {
    DiagnosticCollector collector;
    rhi::check_form({frame, analysis, plan, device}, collector);
    return !collector.has_errors();
}

Diagnostics verify_plan(const Frame& frame, const Analysis& analysis, const Plan& plan, const Device& device,
                        Scrutiny scrutiny) {
    const rhi::Subject subject{frame, analysis, plan, device};
    DiagnosticCollector collector(frame);
    rhi::check_form(subject, collector);
    if (!collector.has_errors()) {
        rhi::execute(rhi::Program(subject), scrutiny, collector);
    }
    return collector.take();
}

} // namespace fgsim
