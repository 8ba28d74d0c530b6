#include "cli/frame_jobs.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "cli/console.hpp"
#include "io/frame/frame_reader.hpp"
#include "language/param_reader.hpp"
#include "support/text.hpp"

namespace fgsim::cli {
namespace {

using FileText = Result<std::string>;

/// Parses the arguments of --set. If a name is given twice, the last value wins.
std::optional<LoadOptions> parse_settings(std::span<const std::string> settings) {
    LoadOptions all;
    for (const std::string& setting : settings) {
        const std::size_t equals = setting.find('=');
        if (equals == 0 || equals == std::string::npos) {
            usage_error("--set takes NAME=VALUE, not " + quote(setting), "write it as in --set taa=false");
            return std::nullopt;
        }
        all.params[setting.substr(0, equals)] = setting.substr(equals + 1);
    }
    return all;
}

/// Copies into the job the settings that its frame declares as parameters. Prints an error and returns false if a value
/// is invalid.
bool apply_settings(FrameJob& job, std::span<const Param> params, const LoadOptions& settings) {
    for (const Param& param : params) {
        if (const auto set = settings.params.find(param.name); set != settings.params.end()) {
            if (const auto error = expand::check_param_value(param, set->second)) {
                usage_error(fmt::format("--set: {}: {}", input_name(job.path), error->message), error->help);
                return false;
            }
            job.combination.load.params.insert(*set);
        }
    }
    return true;
}

/// Whether every setting names one of `params`. Prints an error for the first one that does not.
bool all_settings_declared(const LoadOptions& settings, std::span<const Param> params) {
    return std::ranges::all_of(settings.params, [params](const auto& setting) {
        if (std::ranges::find(params, setting.first, &Param::name) != params.end()) {
            return true;
        }
        const expand::ParamError error = expand::unknown_param_error(setting.first, params);
        usage_error("--set: " + error.message, error.help);
        return false;
    });
}

std::vector<FrameJob> matrix_jobs(FrameJob base, std::span<const Param> params) {
    Result<std::vector<Combination>> combinations = combinations_of(base.combination.load, params);
    if (!combinations.value) {
        base.text = std::make_shared<const FileText>(FileText{.diagnostics = std::move(combinations.diagnostics)});
        return {base};
    }
    std::vector<FrameJob> jobs;
    for (Combination& combination : *combinations.value) {
        jobs.push_back({base.path, base.text, std::move(combination)});
    }
    return jobs;
}

} // namespace

FileText FrameJob::read() const {
    return text ? *text : read_input(path);
}

std::optional<std::vector<FrameJob>> list_jobs(std::span<const std::string> paths, const FrameOptions& options,
                                               bool matrix) {
    std::vector<FrameJob> inputs;
    for (const std::string& path : paths) {
        inputs.push_back({path});
    }
    return expand_jobs(std::move(inputs), options, matrix);
}

std::optional<std::vector<FrameJob>> expand_jobs(std::vector<FrameJob> inputs, const FrameOptions& options,
                                                 bool matrix) {
    const auto settings = parse_settings(options.settings);
    if (!settings) {
        return std::nullopt;
    }
    std::vector<FrameJob> jobs;
    std::vector<Param> declared;
    // If a file's parameters cannot be read, it may be the file that declares an unknown name. In that case unknown
    // names are not reported here, and the file's job reports the real error.
    bool all_read = true;
    for (FrameJob& job : inputs) {
        std::optional<std::vector<Param>> params;
        if (matrix || !settings->params.empty()) {
            job.text = std::make_shared<const FileText>(job.read());
            params = job.text->value ? read_params(*job.text->value, input_name(job.path)) : std::nullopt;
        }
        if (!params) {
            all_read = false;
            params.emplace();
        }
        if (!apply_settings(job, *params, *settings)) {
            return std::nullopt;
        }
        std::ranges::move(matrix ? matrix_jobs(job, *params) : std::vector{job}, std::back_inserter(jobs));
        std::ranges::move(*params, std::back_inserter(declared));
    }
    return !all_read || all_settings_declared(*settings, declared) ? std::optional(std::move(jobs)) : std::nullopt;
}

} // namespace fgsim::cli
