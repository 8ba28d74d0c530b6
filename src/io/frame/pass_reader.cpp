#include <algorithm>

#include <fmt/format.h>

#include "io/frame/budgets_reader.hpp"
#include "io/frame/cpu_reader.hpp"
#include "io/frame/fallbacks.hpp"
#include "io/frame/frame_read_context.hpp"
#include "io/frame/shader_parameter_reader.hpp"
#include "model/file_keys.hpp"
#include "model/states.hpp"
#include "support/text.hpp"
#include "sync/vulkan_masks.hpp"
#include "yaml/mask_readers.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

/// Where one of D3D12's flags stands for several states, this keeps those that the use can mean.
StateSet states_for_use(StateSet d3d12_states, PassType type, Access access) {
    StateSet states;
    for (const State state : d3d12_states) {
        if (state == State::AccelRead && access != Access::Read) {
            states |= State::AccelWrite;
        } else if (state == State::SrvGraphics && type != PassType::Raster) {
            states |= State::SrvCompute;
        } else if (state != State::Vertex || type == PassType::Raster) {
            states |= state;
        }
    }
    return states;
}

/// Turns a raster pass's use as PIXEL_SHADER_RESOURCE or NON_PIXEL_SHADER_RESOURCE into a shader read in those stages.
void read_in_some_shaders(Use& use) {
    if (use.stages.empty()) {
        use.stages =
            use.state == State::SrvPixel ? vulkan::stage::fragment_shader : vulkan::stage::pre_rasterization_shaders;
    }
    use.state = State::SrvGraphics;
}

/// Returns the items of a list of names. A lone `null` counts as a name if something is declared with that name.
std::span<const Node> references(const Node& node, const NameIndex& names) {
    return node.is_scalar() && node.is_null() && names.find(node.text()) ? std::span(&node, 1) : node.as_list();
}

/// Reads [x, y] or [x, y, z]. `least` is the smallest number allowed, and stands for a z that is left out.
template <std::uint32_t least>
std::optional<std::array<std::uint32_t, 3>> read_coordinates(const Entry& entry, ReadDiagnostics& diagnostics) {
    const auto items = entry.value.items();
    if (items.size() != 2 && items.size() != 3) {
        return reject(entry, diagnostics, "a list of two or three numbers", "write it as in [64, 32] or [64, 32, 1]");
    }
    std::array<std::uint32_t, 3> numbers{least, least, least};
    for (std::size_t axis = 0; axis < items.size(); ++axis) {
        const auto number = (least == 0 ? read_index : read_count)({entry.key, items[axis]}, diagnostics);
        if (!number) {
            return std::nullopt;
        }
        numbers[axis] = *number;
    }
    return numbers;
}

std::optional<Region> read_region(const Entry& entry, ReadDiagnostics& diagnostics) {
    const Fields fields(entry.value, keys::region, "a region", diagnostics);
    std::array<std::uint32_t, 3> offset{};
    std::array<std::uint32_t, 3> size{};
    const bool has_offset = fields.read("offset", offset, read_coordinates<0>);
    if (!fields.read_required("size", "[64, 64]", size, read_coordinates<1>) || !has_offset) {
        return std::nullopt;
    }
    return Region{offset[0], offset[1], offset[2], {size[0], size[1], size[2]}};
}

/// Reads passes one at a time. `finish` then resolves what depends on later passes.
class PassReader {
public:
    PassReader(FrameReadContext& context, std::size_t count)
        : context_(context), diagnostics_(context.diagnostics),
          names_("pass", "name one of the frame's passes", count) {}

    void read(const Node& node) {
        const PassId id = context_.frame.passes.add({.location = node.location()});
        Pass& pass = context_.frame.passes[id];
        const Entry* name = node.find("name");
        const ReadDiagnostics::MessagePrefix prefix(diagnostics_, "pass", name != nullptr ? name->value.text() : "");
        const Fields fields(node, keys::pass, "a pass", diagnostics_);
        declare(id, fields);
        const bool type_is_valid = fields.read("type", pass.type, read_keyword<PassType>);
        const bool queue_is_valid = fields.read("queue", pass.queue, read_name);
        const bool enabled_is_valid = fields.read("enabled", pass.enabled, read_flag);
        fields.read("cost", pass.cost, read_duration);
        fields.read("scope", pass.scope, read_text);
        fields.read("side_effect", pass.side_effect, read_flag);
        fields.read("pinned", pass.pinned, read_flag);
        fields.read("allow", pass.allow, read_allow);
        read_uses(pass, fields);
        fields.read("cpu", pass.cpu, read_pass_cpu);
        if (const Entry* parameters = fields["parameters"]) {
            read_parameters(*parameters, pass, context_);
        }
        if (const Entry* after = fields["after"]) {
            after_entries_.emplace_back(id, after);
        }
        if (!type_is_valid || !queue_is_valid || fields.is_incomplete()) {
            context_.invalid.passes.insert(id);
        }
        if (!enabled_is_valid || fields.is_incomplete()) {
            invalidate_mentioned(node, context_);
        }
    }

    /// Resolves fallbacks and `after`, which both need all passes to be declared.
    void finish() {
        fallbacks_.resolve();
        for (const auto& [id, after] : after_entries_) {
            Pass& pass = context_.frame.passes[id];
            const ReadDiagnostics::MessagePrefix prefix(diagnostics_, "pass", pass.name);
            for (const Node& item : references(after->value, names_)) {
                const auto match = names_.resolve({after->key, item}, diagnostics_);
                if (match.exact && !ambiguous_.contains(*match.index)) {
                    pass.after.push_back({PassId(*match.index), item.location()});
                }
            }
        }
    }

private:
    void declare(PassId id, const Fields& fields) {
        Pass& pass = context_.frame.passes[id];
        std::string_view name;
        fields.read_required("name", "Lighting", name, read_name);
        const std::size_t first = names_.add(name);
        if (name.empty()) {
            pass.name = fmt::format("(pass {})", id.index() + 1);
            names_.set_incomplete();
            return;
        }
        pass.name = name;
        if (first != id.index()) {
            ambiguous_.insert(first);
            diagnostics_.add_duplicate(fields["name"]->value, context_.frame.passes[PassId(first)].location,
                                       "an earlier pass has the same name", "give each pass a name of its own");
        }
    }

    void read_uses(Pass& pass, const Fields& fields) {
        constexpr std::array accesses{Access::Read, Access::Write, Access::Modify};
        uses_.clear();
        for (const Access access : accesses) {
            if (const Entry* list = fields[keyword(access)]) {
                for (const Node& item : references(list->value, context_.resource_names)) {
                    read_use({list->key, item}, access, pass.type);
                }
            }
        }
        pass.uses.assign(std::make_move_iterator(uses_.begin()), std::make_move_iterator(uses_.end()));
    }

    /// An invalid use is dropped, and the resource that it probably refers to is marked as invalid.
    void read_use(const Entry& item, Access access, PassType type) {
        const std::size_t errors_before = diagnostics_.count();
        Use use{.access = access, .location = item.value.location()};
        WrittenStates written;
        const Entry* reference = item.value.is_map() ? read_use_map(item.value, use, written) : &item;
        const auto match =
            reference != nullptr ? context_.resource_names.resolve(*reference, diagnostics_) : NameIndex::Match();
        if (!match.exact || diagnostics_.count() != errors_before) {
            if (match.index) {
                context_.invalid.resources.emplace(*match.index);
            } else {
                invalidate_mentioned(item.value, context_);
            }
            return;
        }
        use.resource = ResourceId(*match.index);
        if (const Entry* fallback = item.value.find("fallback")) {
            fallbacks_.read(*fallback, use);
        }
        const StateSet states = written.own | states_for_use(written.d3d12, type, access);
        for (const State state : states) {
            uses_.push_back(use);
            uses_.back().state = state;
            if (type == PassType::Raster &&
                (state == State::SrvPixel || (state == State::SrvCompute && !written.own.includes(state)))) {
                read_in_some_shaders(uses_.back());
            }
            // In a list of both kinds, `load` and `store` are for the attachments and `stages` is for the rest.
            if (attachment_states.includes(state) && !attachment_states.includes(states)) {
                uses_.back().stages = {};
            } else if (!attachment_states.includes(state) && attachment_states.intersects(states)) {
                uses_.back().load.reset();
                uses_.back().store.reset();
            }
        }
        if (states.empty()) {
            uses_.push_back(std::move(use));
        }
    }

    /// Reads a use that is written as a map. Returns the entry that names the resource, or null.
    const Entry* read_use_map(const Node& node, Use& use, WrittenStates& states) {
        const Fields fields(node, keys::use, "a use", diagnostics_);
        fields.read("as", states, read_written_states);
        read_use_details(fields, use);
        fields.read("load", use.load, read_keyword<LoadOp>);
        fields.read("store", use.store, read_keyword<StoreOp>);
        fields.read("assumed", use.assumed, read_flag);
        fields.read("region", use.region, read_region);
        fields.read("layout", use.layout, read_layout);
        return fields.require("resource", "Depth");
    }

    FrameReadContext& context_;
    ReadDiagnostics& diagnostics_;
    NameIndex names_;
    /// The indices of passes whose name is also used by a later pass.
    std::set<std::size_t> ambiguous_;
    std::vector<std::pair<PassId, const Entry*>> after_entries_;
    std::vector<Use> uses_;
    Fallbacks fallbacks_{context_};
};

} // namespace

void read_passes(const Entry& passes, FrameReadContext& context) {
    if (!passes.value.is_list() && !passes.value.is_null() && passes.value.find("name") == nullptr) {
        reject(passes, context.diagnostics, "a list",
               "start each pass with '- ', as in '- {name: Draw, writes: [Color]}'");
        invalidate_mentioned(passes.value, context);
        return;
    }
    const auto items = passes.value.as_list();
    context.frame.passes.reserve(items.size());
    PassReader reader(context, items.size());
    for (const Node& item : items) {
        reader.read(item);
    }
    reader.finish();
}

void invalidate_mentioned(const Node& node, FrameReadContext& context) {
    const auto mark = [&context](std::string_view name) {
        if (const auto index = context.resource_names.find(name)) {
            context.invalid.resources.emplace(*index);
        }
    };
    // Also try each word, because YAML reads "Depth, Albedo" outside brackets, and "writes:Color", as one scalar.
    constexpr std::string_view separators = ",: ";
    const std::string_view text = node.text();
    mark(text);
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
        mark(text.substr(start, end - start));
        start = end + 1;
    }
    for (const Node& item : node.items()) {
        invalidate_mentioned(item, context);
    }
    for (const Entry& entry : node.entries()) {
        invalidate_mentioned(entry.key, context);
        invalidate_mentioned(entry.value, context);
    }
}

} // namespace fgsim
