// Finds textures that could have a smaller format or size, at some loss of quality.

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include <fmt/format.h>

#include "advise/changes/changes.hpp"
#include "model/describe.hpp"
#include "model/resources.hpp"
#include "model/states.hpp"

namespace fgsim::advising {
namespace {

struct SmallerFormat {
    std::string_view from;
    std::string_view to;
    std::string_view loss;
};

constexpr std::string_view half_float_loss = "A 16-bit float has about three significant digits, and ends at 65504.";
constexpr std::string_view byte_loss = "Eight bits for each channel can show banding.";
constexpr std::array smaller_formats{
    SmallerFormat{"rgba32_float", "rgba16_float", half_float_loss},
    SmallerFormat{"rg32_float", "rg16_float", half_float_loss},
    SmallerFormat{"r32_float", "r16_float", half_float_loss},
    SmallerFormat{"rgba16_float", "r11g11b10_float", "It has no alpha, no negative values, and less precision."},
    SmallerFormat{"rgba16_unorm", "rgb10a2_unorm", "It has ten bits for each color, and only two for alpha."},
    SmallerFormat{"rg16_unorm", "rg8_unorm", byte_loss},
    SmallerFormat{"r16_unorm", "r8_unorm", byte_loss},
    SmallerFormat{"d32_float", "d16_unorm", "16-bit depth suits most shadow maps, but seldom a camera's view."},
    SmallerFormat{"d32_float_s8_uint", "d24_unorm_s8_uint",
                  "Reversed Z loses its precision, and some GPUs lack this format or store it in as many bytes."},
};

using Textures = std::vector<ResourceId>;

enum class Tie : std::uint8_t { Format, Size };

/// Whether a use must agree with the pass's other such uses, in format or in size.
bool is_tied(const ResolvedUse& use, Tie tie) {
    constexpr StateSet transfers{State::CopySrc, State::CopyDst, State::ResolveSrc, State::ResolveDst};
    return transfers.includes(use.state) || (tie == Tie::Size && attachment_states.includes(use.state));
}

/// `start`, and the resources that must change with it. It returns nothing if one of them cannot change.
Textures tied_textures(const Baseline& baseline, Textures start, Tie tie) {
    std::set<ResourceId> found(start.begin(), start.end());
    while (!start.empty()) {
        const ResourceId id = start.back();
        start.pop_back();
        const Resource& resource = baseline.frame.resources[id];
        if (!resource.format || resource.bytes || is_external(resource)) {
            return {};
        }
        for (const PassId user : baseline.users(id)) {
            const std::span<const ResolvedUse> uses = baseline.analysis.uses[user];
            // A raster pass's resolve target has the format of the attachment that it resolves.
            const bool resolves = std::ranges::find(uses, State::ResolveDst, &ResolvedUse::state) != uses.end();
            const auto ties = [&](const ResolvedUse& use) {
                return is_tied(use, tie) || (resolves && attachment_states.includes(use.state) &&
                                             baseline.frame.resources[use.resource].format == resource.format);
            };
            if (std::ranges::none_of(uses, [&](const ResolvedUse& use) { return use.resource == id && ties(use); })) {
                continue;
            }
            for (const ResolvedUse& use : uses) {
                if (ties(use) && found.insert(use.resource).second) {
                    start.push_back(use.resource);
                }
            }
        }
    }
    return {found.begin(), found.end()};
}

Change about_textures(AdviceKind kind, const Textures& textures, std::function<void(Resource&)> edit) {
    return {.kind = kind,
            .aim = Aim::Memory,
            .resources = textures,
            .decisions = {textures.begin(), textures.end()},
            .edits = {[textures, edit = std::move(edit)](EditedFrame& edited) {
                for (const ResourceId id : textures) {
                    edit(edited.frame.resources[id]);
                }
            }}};
}

std::optional<Change> smaller_format(const Baseline& baseline, const Textures& textures) {
    const Format format = *baseline.frame.resources[textures.front()].format;
    const auto smaller = std::ranges::find(smaller_formats, format.name(), &SmallerFormat::from);
    if (smaller == smaller_formats.end() ||
        std::ranges::any_of(textures, [&](ResourceId id) { return baseline.frame.resources[id].format != format; })) {
        return std::nullopt;
    }
    Change change = about_textures(AdviceKind::Format, textures,
                                   [to = Format::named(smaller->to)](Resource& resource) { resource.format = to; });
    change.action =
        fmt::format("Change the format of {} from {} to {}.", baseline.quoted(textures), smaller->from, smaller->to);
    change.risks = {std::string(smaller->loss)};
    return change;
}

Extent half_of(Extent size) {
    return {(size.width + 1) / 2, (size.height + 1) / 2, size.depth};
}

std::optional<Change> smaller_size(const Baseline& baseline, const Textures& textures) {
    const Extent size = baseline.frame.resources[textures.front()].size;
    if (std::ranges::any_of(textures, [&](ResourceId id) { return baseline.frame.resources[id].size != size; })) {
        return std::nullopt;
    }
    Change change =
        about_textures(AdviceKind::Size, textures, [](Resource& resource) { resource.size = half_of(resource.size); });
    change.action = fmt::format("Halve the size of {} from {} to {}.", baseline.quoted(textures), describe(size),
                                describe(half_of(size)));
    change.risks = {"A quarter of the texels shows less detail."};
    // Three quarters of the texels are a greater loss than half of the bits, above all at the resolution of the view.
    const auto same_size = std::ranges::count(baseline.frame.resources, size, &Resource::size);
    change.weight = same_size > 2 * std::ssize(textures) + 2 ? 20 : 50;
    return change;
}

} // namespace

Changes quality_changes(Baseline& baseline, std::vector<ResourceId> resources) {
    std::ranges::stable_sort(resources, std::greater(),
                             [&](ResourceId id) { return baseline.analysis.resources[id].bytes; });
    baseline.keep_first(resources, baseline.trial_limit() / 4);
    // The instances of a repeated group have one declaration, and each may be at a peak of its own.
    std::map<std::string_view, Textures> by_stem;
    for (const ResourceId id : baseline.frame.resources.ids()) {
        if (!baseline.users(id).empty()) {
            by_stem[name_stem(baseline.frame.resources[id].name)].push_back(id);
        }
    }
    Changes changes;
    std::set<std::pair<Tie, Textures>> tried;
    for (const ResourceId id : resources) {
        for (const Textures& start : {Textures{id}, by_stem[name_stem(baseline.frame.resources[id].name)]}) {
            for (const Tie tie : {Tie::Format, Tie::Size}) {
                const Textures textures = tied_textures(baseline, start, tie);
                // Many attachments of one size are the view itself, and nobody needs advice to lower the resolution.
                const bool is_view = tie == Tie::Size && textures.size() > 2 * start.size();
                if (textures.empty() || is_view || !tried.emplace(tie, textures).second) {
                    continue;
                }
                if (std::optional<Change> change =
                        tie == Tie::Format ? smaller_format(baseline, textures) : smaller_size(baseline, textures)) {
                    changes.push_back(std::move(*change));
                }
            }
        }
    }
    return changes;
}

} // namespace fgsim::advising
