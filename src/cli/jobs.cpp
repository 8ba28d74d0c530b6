#include "cli/jobs.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "cli/console.hpp"
#include "io/frame/frame_reader.hpp"
#include "language/param_reader.hpp"
#include "support/text.hpp"

namespace fgsim::cli {
namespace {

using Text = Result<std::string>;

/// Of a name given twice, the last value holds.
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

/// Gives the job the settings that its frame knows. False if one has a wrong value.
bool take_settings(Job& job, std::span<const Param> params, const LoadOptions& settings) {
    for (const Param& param : params) {
        if (const auto set = settings.params.find(param.name); set != settings.params.end()) {
            if (const auto fault = expand::objection(param, set->second)) {
                usage_error(fmt::format("--set: {}: {}", input_name(job.path), fault->message), fault->help);
                return false;
            }
            job.combination.load.params.insert(*set);
        }
    }
    return true;
}

bool all_known(const LoadOptions& settings, std::span<const Param> params) {
    return std::ranges::all_of(settings.params, [params](const auto& setting) {
        if (std::ranges::find(params, setting.first, &Param::name) != params.end()) {
            return true;
        }
        const expand::Objection fault = expand::unknown_param(setting.first, params);
        usage_error("--set: " + fault.message, fault.help);
        return false;
    });
}

std::vector<Job> jobs_of_matrix(Job pinned, std::span<const Param> params) {
    Result<std::vector<Combination>> combinations = combinations_of(pinned.combination.load, params);
    if (!combinations.value) {
        pinned.text = std::make_shared<const Text>(Text{.diagnostics = std::move(combinations.diagnostics)});
        return {pinned};
    }
    std::vector<Job> jobs;
    for (Combination& combination : *combinations.value) {
        jobs.push_back({pinned.path, pinned.text, std::move(combination)});
    }
    return jobs;
}

} // namespace

Text Job::read() const {
    return text ? *text : read_input(path);
}

std::optional<std::vector<Job>> list_jobs(std::span<const std::string> paths, const FrameOptions& options,
                                          bool matrix) {
    std::vector<Job> inputs;
    for (const std::string& path : paths) {
        inputs.push_back({path});
    }
    return settle_jobs(std::move(inputs), options, matrix);
}

std::optional<std::vector<Job>> settle_jobs(std::vector<Job> inputs, const FrameOptions& options, bool matrix) {
    const auto settings = parse_settings(options.settings);
    if (!settings) {
        return std::nullopt;
    }
    std::vector<Job> jobs;
    std::vector<Param> declared;
    // A file whose parameters cannot be read may be the one that a name is for. Its job reports the cause.
    bool all_read = true;
    for (Job& job : inputs) {
        std::optional<std::vector<Param>> params;
        if (matrix || !settings->params.empty()) {
            job.text = std::make_shared<const Text>(job.read());
            params = job.text->value ? read_params(*job.text->value, input_name(job.path)) : std::nullopt;
        }
        if (!params) {
            all_read = false;
            params.emplace();
        }
        if (!take_settings(job, *params, *settings)) {
            return std::nullopt;
        }
        std::ranges::move(matrix ? jobs_of_matrix(job, *params) : std::vector{job}, std::back_inserter(jobs));
        std::ranges::move(*params, std::back_inserter(declared));
    }
    return !all_read || all_known(*settings, declared) ? std::optional(std::move(jobs)) : std::nullopt;
}

} // namespace fgsim::cli
