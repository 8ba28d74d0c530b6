#include "helpers/yaml.hpp"

#include <array>
#include <stdexcept>

#include "io/device/device_reader.hpp"
#include "io/plan/plan_reader.hpp"
#include "io/plan/plan_writer.hpp"
#include "pipeline/pipeline.hpp"
#include "rhi/verify.hpp"

namespace fgsim::test {
namespace {

template <class Key, class Value>
Key named(const IdVector<Key, Value>& values, std::string_view name) {
    for (const Key id : values.ids()) {
        if (values[id].name == name) {
            return id;
        }
    }
    throw std::invalid_argument("nothing is named " + std::string(name));
}

std::string with_shapes(std::string_view frame) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 4> shapes{{
        {"*color", "{format: rgba8_unorm, size: [256, 256]}"},
        {"*depth", "{format: d32_float, size: [256, 256]}"},
        {"*buffer", "{bytes: 65536}"},
        {"*out", "{format: bgra8_unorm, size: [256, 256], export: present}"},
    }};
    std::string text(frame);
    for (const auto& [alias, shape] : shapes) {
        for (std::size_t at = text.find(alias); at != std::string::npos; at = text.find(alias, at)) {
            text.replace(at, alias.size(), shape);
        }
    }
    return text;
}

} // namespace

Device device(std::string_view name) {
    return builtin_device(name).value();
}

Outcome check(std::string_view frame, const CompileOptions& options, const Device& on) {
    return check_frame(with_shapes(frame), "frame.yaml", on, options);
}

Diagnostics verify(std::string_view frame, std::string_view plan, const Device& on) {
    const Outcome outcome = check(frame, {}, on);
    if (!outcome.analysis) {
        throw std::invalid_argument(text_of(outcome.diagnostics));
    }
    const Result<Plan> read = read_plan(std::string(plan), "plan.yaml", outcome.frame, on);
    return read.value ? verify_plan(outcome.frame, *outcome.analysis, *read.value, on, VerifyLevel::ErrorsAndRedundancy)
                      : read.diagnostics;
}

std::string plan_text(const Outcome& outcome) {
    return outcome.run ? plan_to_yaml(outcome.run->plan, outcome.frame, outcome.device)
                       : throw std::invalid_argument(text_of(outcome.diagnostics));
}

std::string codes(const Diagnostics& diagnostics) {
    std::string text;
    for (const Diagnostic& diagnostic : diagnostics) {
        text += text.empty() ? "" : " ";
        text += name(diagnostic.code);
    }
    return text;
}

std::string error_codes(const Diagnostics& diagnostics) {
    Diagnostics errors = diagnostics;
    std::erase_if(errors, [](const Diagnostic& each) { return severity(each.code) != Severity::Error; });
    return codes(errors);
}

std::string text_of(const Diagnostics& diagnostics) {
    std::string text;
    for (const Diagnostic& diagnostic : diagnostics) {
        text += diagnostic.message + '\n';
        for (const Note& note : diagnostic.notes) {
            text += note.message + '\n';
        }
        text += diagnostic.help + '\n';
    }
    return text;
}

bool mentions(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

PassId pass_named(const Outcome& outcome, std::string_view name) {
    return named(outcome.frame.passes, name);
}

ResourceId resource_named(const Outcome& outcome, std::string_view name) {
    return named(outcome.frame.resources, name);
}

} // namespace fgsim::test
