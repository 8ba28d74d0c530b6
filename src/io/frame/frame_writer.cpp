#include "io/frame/frame_writer.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/exact_amounts.hpp"
#include "model/keywords.hpp"
#include "model/shader_constants.hpp"
#include "support/text.hpp"
#include "support/utf8.hpp"
#include "sync/vulkan_masks.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

constexpr std::size_t line_width = 120;

std::string yaml_text(std::string_view text) {
    return inline_text(text, Syntax::Yaml);
}

void write_comments(std::string& out, std::string_view indent, std::span<const std::string> comments) {
    for (const std::string& comment : comments) {
        const std::string text = printable(repair_utf8(comment));
        std::string_view rest = text;
        std::string_view lead = rest.empty() ? "#" : "# ";
        do {
            const std::size_t room = line_width - indent.size() - lead.size();
            const std::size_t cut = std::min(rest.size(), rest.size() > room ? rest.rfind(' ', room) : rest.size());
            out.append(indent).append(lead).append(rest.substr(0, cut)) += '\n';
            rest.remove_prefix(std::min(rest.size(), cut + 1));
            lead = "#   ";
        } while (!rest.empty());
    }
}

template <class Key>
void write_comments(std::string& out, const std::map<Key, std::vector<std::string>>& comments, Key id) {
    if (const auto found = comments.find(id); found != comments.end()) {
        write_comments(out, "  ", found->second);
    }
}

std::string codes_text(std::span<const Code> codes) {
    std::vector<std::string> names(codes.size());
    std::ranges::transform(codes, names.begin(), [](Code code) { return std::string(name(code)); });
    return inline_list(names);
}

InlineMap budgets_map(const Budgets& budgets) {
    InlineMap map(Syntax::Yaml);
    if (budgets.heap) {
        map.raw("heap", exact_bytes(budgets.heap->most));
    }
    if (budgets.memory) {
        map.raw("memory", exact_bytes(budgets.memory->most));
    }
    if (budgets.frame_time) {
        map.raw("frame_time", exact_time(budgets.frame_time->most));
    }
    if (budgets.barriers) {
        map.number("barriers", budgets.barriers->most);
    }
    if (budgets.waits) {
        map.number("waits", budgets.waits->most);
    }
    return map;
}

std::string resource_text(const Resource& resource) {
    InlineMap map(Syntax::Yaml);
    if (resource.format) {
        const Extent size = resource.size;
        map.text("format", resource.format->name());
        map.raw("size", size.depth == 1 ? fmt::format("[{}, {}]", size.width, size.height)
                                        : fmt::format("[{}, {}, {}]", size.width, size.height, size.depth));
    }
    for (const auto& [key, count] :
         {std::pair("mips", resource.mips), {"layers", resource.layers}, {"samples", resource.samples}}) {
        if (count != 1) {
            map.number(key, count);
        }
    }
    if (resource.bytes) {
        map.raw("bytes", exact_bytes(*resource.bytes));
    }
    if (resource.alignment) {
        map.raw("alignment", exact_bytes(*resource.alignment));
    }
    if (resource.import_state) {
        map.states("import", *resource.import_state);
    }
    if (resource.export_state) {
        map.states("export", *resource.export_state);
    }
    map.flag("history", resource.history).flag("memoryless", resource.memoryless).flag("optional", resource.optional);
    if (resource.copies != 1) {
        map.number("copies", resource.copies);
    }
    if (resource.swapchain != 0) {
        map.number("swapchain", resource.swapchain);
    }
    map.flag("simultaneous_access", resource.simultaneous_access);
    if (resource.sharing != Sharing::Concurrent) {
        map.text("sharing", keyword(resource.sharing));
    }
    if (!resource.allow.empty()) {
        map.raw("allow", codes_text(resource.allow));
    }
    return map.str();
}

std::string region_text(const Region& region) {
    const Extent size = region.size;
    return region.z == 0 && size.depth == 1
               ? fmt::format("{{offset: [{}, {}], size: [{}, {}]}}", region.x, region.y, size.width, size.height)
               : fmt::format("{{offset: [{}, {}, {}], size: [{}, {}, {}]}}", region.x, region.y, region.z, size.width,
                             size.height, size.depth);
}

std::string use_text(const Use& use, const Frame& frame) {
    const std::string& resource = frame.resources[use.resource].name;
    InlineMap map(Syntax::Yaml);
    map.text("resource", resource);
    if (use.state) {
        map.states("as", *use.state);
    }
    map.range(use.range).flag("previous", use.previous);
    if (use.load) {
        map.text("load", keyword(*use.load));
    }
    if (use.store) {
        map.text("store", keyword(*use.store));
    }
    if (!use.stages.empty()) {
        map.mask("stages", use.stages);
    }
    map.flag("overlap", use.overlap).flag("assumed", use.assumed);
    if (use.layout) {
        map.text("layout", vulkan::plan_name(*use.layout));
    }
    if (use.region) {
        map.raw("region", region_text(*use.region));
    }
    return map.size() == 1 ? yaml_text(resource) : map.str();
}

std::string constant_text(const Constant& constant) {
    InlineMap map(Syntax::Yaml);
    map.text("name", constant.name).text("type", type_name(constant));
    if (constant.count) {
        map.number("count", *constant.count);
    }
    return map.flag("row_major", constant.row_major).str();
}

std::string cpu_text(const PassCpu& cpu) {
    const auto* draws = std::get_if<Draws>(&cpu);
    return draws != nullptr ? InlineMap(Syntax::Yaml).number("draws", draws->count).str()
                            : exact_time(std::get<Duration>(cpu));
}

std::string cpu_text(const FrameCpu& cpu) {
    return InlineMap(Syntax::Yaml)
        .raw("game_thread", exact_time(cpu.game_thread))
        .raw("render_thread", exact_time(cpu.render_thread))
        .number("task_threads", cpu.task_threads)
        .raw("rhi_thread", fmt::to_string(cpu.rhi_thread))
        .number("frames_in_flight", cpu.frames_in_flight)
        .str();
}

/// Writes the list on one line if it fits, and otherwise with one item per line.
void write_list(std::string& out, std::string_view key, std::span<const std::string> items) {
    if (items.empty()) {
        return;
    }
    const std::string line = fmt::format("    {}: {}\n", key, inline_list(items));
    out += line.size() <= line_width ? line : fmt::format("    {}:\n      - {}\n", key, fmt::join(items, "\n      - "));
}

void write_pass(std::string& out, const Pass& pass, const Frame& frame) {
    const Pass defaults;
    const auto write = [&out](bool wanted, std::string_view key, std::string_view value) {
        if (wanted) {
            out += fmt::format("    {}: {}\n", key, value);
        }
    };
    out += fmt::format("  - name: {}\n", yaml_text(pass.name));
    write(!pass.scope.empty(), "scope", yaml_text(pass.scope));
    write(!pass.enabled, "enabled", "false");
    write(pass.type != defaults.type, "type", keyword(pass.type));
    write(pass.queue != defaults.queue, "queue", yaml_text(pass.queue));
    write(pass.cost.has_value(), "cost", exact_time(pass.cost.value_or(Duration())));
    write(pass.cpu.has_value(), "cpu", pass.cpu ? cpu_text(*pass.cpu) : "");
    write(pass.side_effect, "side_effect", "true");
    write(pass.pinned, "pinned", "true");
    write(!pass.allow.empty(), "allow", codes_text(pass.allow));
    for (const Access access : {Access::Read, Access::Write, Access::Modify}) {
        std::vector<std::string> uses;
        for (const Use& use : pass.uses) {
            if (use.access == access) {
                uses.push_back(use_text(use, frame));
            }
        }
        write_list(out, keyword(access), uses);
    }
    std::vector<std::string> earlier;
    earlier.reserve(pass.after.size());
    for (const After& after : pass.after) {
        earlier.push_back(yaml_text(frame.passes[after.pass].name));
    }
    write_list(out, "after", earlier);
    std::vector<std::string> constants(pass.constants.size());
    std::ranges::transform(pass.constants, constants.begin(), constant_text);
    write_list(out, "parameters", constants);
}

} // namespace

std::string frame_to_yaml(const Frame& frame, const FrameComments& comments) {
    std::string out;
    write_comments(out, "", comments.header);
    out += "fgsim: 1\n";
    if (!frame.name.empty()) {
        out += fmt::format("name: {}\n", yaml_text(frame.name));
    }
    if (!frame.engine.empty()) {
        out += fmt::format("engine: {}\n", yaml_text(frame.engine));
    }
    if (frame.recording) {
        out += "recording: true\n";
    }
    if (frame.cpu) {
        out += fmt::format("cpu: {}\n", cpu_text(*frame.cpu));
    }
    if (const InlineMap budgets = budgets_map(frame.budgets); budgets.size() != 0) {
        out += fmt::format("budgets: {}\n", budgets.str());
    }
    if (!frame.allow.empty()) {
        out += fmt::format("allow: {}\n", codes_text(frame.allow));
    }
    out += frame.resources.empty() ? "\nresources: {}\n" : "\nresources:\n";
    for (const ResourceId id : frame.resources.ids()) {
        const Resource& resource = frame.resources[id];
        write_comments(out, comments.resources, id);
        out += fmt::format("{} {}\n", block_key(resource.name, Syntax::Yaml, "  "), resource_text(resource));
    }
    out += frame.passes.empty() ? "\npasses: []\n" : "\npasses:\n";
    for (const PassId id : frame.passes.ids()) {
        out += id.index() == 0 ? "" : "\n";
        write_comments(out, comments.passes, id);
        write_pass(out, frame.passes[id], frame);
    }
    return out;
}

} // namespace fgsim
