#include <fgsim/fgsim.hpp>

#include "api/validate.hpp"
#include "pipeline/pipeline.hpp"

namespace fgsim {
namespace {

template <class Value>
Result<Value> result_of(Outcome outcome, Value MeasuredPlan::* member) {
    if (!outcome.run || has_errors(outcome.diagnostics)) {
        return {.diagnostics = std::move(outcome.diagnostics)};
    }
    return {std::move((*outcome.run).*member), std::move(outcome.diagnostics)};
}

} // namespace

Result<Plan> compile(const Frame& frame, const Device& device, const CompileOptions& options) {
    DiagnosticCollector collector;
    api::validate(device, collector);
    api::validate(frame, collector);
    if (!api::is_enumerator(options.order) || !api::is_enumerator(options.effort)) {
        api::report_invalid_enumerator("CompileOptions", "'order' or 'effort'", {}, collector);
    }
    if (collector.has_errors()) {
        return {.diagnostics = collector.take()};
    }
    return result_of(check_built_frame(frame, device, options), &MeasuredPlan::plan);
}

Result<Timing> simulate(const Frame& frame, const Plan& plan, const Device& device) {
    if (Diagnostics errors = api::validation_errors(frame, plan, device); !errors.empty()) {
        return {.diagnostics = std::move(errors)};
    }
    return result_of(verify_built_plan(frame, plan, device), &MeasuredPlan::timing);
}

Diagnostics verify(const Frame& frame, const Plan& plan, const Device& device) {
    return simulate(frame, plan, device).diagnostics;
}

} // namespace fgsim
