#include <fgsim/fgsim.hpp>

#include "api/validate.hpp"
#include "diagnostics/printer.hpp"
#include "io/frame/frame_writer.hpp"
#include "io/plan/plan_writer.hpp"

namespace fgsim {
namespace {

template <class Write>
Result<std::string> write_if_valid(Diagnostics errors, Write write) {
    if (!errors.empty()) {
        return {.diagnostics = std::move(errors)};
    }
    return {.value = write()};
}

} // namespace

Result<std::string> to_yaml(const Frame& frame) {
    return write_if_valid(api::validation_errors(frame), [&] { return frame_to_yaml(frame); });
}

Result<std::string> to_yaml(const Frame& frame, const Plan& plan, const Device& device) {
    return write_if_valid(api::validation_errors(frame, plan, device),
                          [&] { return plan_to_yaml(plan, frame, device); });
}

Result<std::string> to_json(const Frame& frame, const Plan& plan, const Device& device) {
    return write_if_valid(api::validation_errors(frame, plan, device),
                          [&] { return plan_to_json(plan, frame, device); });
}

std::string to_text(const Diagnostics& diagnostics) {
    return diagnostics_text(diagnostics);
}

} // namespace fgsim
