#include <algorithm>

#include <fmt/format.h>

#include "io/frame/budgets_reader.hpp"
#include "io/frame/cpu_reader.hpp"
#include "io/frame/fallbacks.hpp"
#include "io/frame/frame_read_context.hpp"
#include "io/frame/shader_parameter_reader.hpp"
#include "model/file_keys.hpp"
#include "support/text.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

/// Where a list of names is expected, a lone `null` is a name if something has it.
std::span<const Node> references(const Node& node, const NameIndex& names) {
    return node.is_scalar() && node.is_null() && names.find(node.text()) ? std::span(&node, 1) : node.as_list();
}

class PassReader {
public:
    PassReader(FrameReadContext& reading, std::size_t count)
        : reading_(reading), diagnostics_(reading.diagnostics),
          names_("pass", "name one of the frame's passes", count) {}

    void read(const Node& node) {
        const PassId id = reading_.frame.passes.add({.location = node.location()});
        Pass& pass = reading_.frame.passes[id];
        const Entry* name = node.find("name");
        const ReadDiagnostics::MessagePrefix subject(diagnostics_, "pass", name != nullptr ? name->value.text() : "");
        const Fields fields(node, keys::pass, "a pass", diagnostics_);
        declare(id, fields);
        const bool type_is_sound = fields.read("type", pass.type, read_keyword<PassType>);
        const bool queue_is_sound = fields.read("queue", pass.queue, read_name);
        const bool presence_is_sound = fields.read("enabled", pass.enabled, read_flag);
        fields.read("cost", pass.cost, read_duration);
        fields.read("scope", pass.scope, read_text);
        fields.read("side_effect", pass.side_effect, read_flag);
        fields.read("allow", pass.allow, read_allow);
        read_uses(pass, fields);
        fields.read("cpu", pass.cpu, read_pass_cpu);
        if (const Entry* parameters = fields["parameters"]) {
            read_parameters(*parameters, pass, reading_);
        }
        if (const Entry* after = fields["after"]) {
            orders_.emplace_back(id, after);
        }
        if (!type_is_sound || !queue_is_sound || fields.lost_some()) {
            reading_.invalid.passes.insert(id);
        }
        if (!presence_is_sound || fields.lost_some()) {
            mark_mentioned(node, reading_);
        }
    }

    /// `after` may name a later pass, so it waits until all are declared.
    void finish() {
        fallbacks_.resolve();
        for (const auto& [id, after] : orders_) {
            Pass& pass = reading_.frame.passes[id];
            const ReadDiagnostics::MessagePrefix subject(diagnostics_, "pass", pass.name);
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
        Pass& pass = reading_.frame.passes[id];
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
            diagnostics_.add_duplicate(fields["name"]->value, reading_.frame.passes[PassId(first)].location,
                                       "an earlier pass has the same name", "give each pass a name of its own");
        }
    }

    void read_uses(Pass& pass, const Fields& fields) {
        constexpr std::array accesses{Access::Read, Access::Write, Access::Modify};
        uses_.clear();
        for (const Access access : accesses) {
            if (const Entry* list = fields[keyword(access)]) {
                for (const Node& item : references(list->value, reading_.resource_names)) {
                    read_use({list->key, item}, access);
                }
            }
        }
        pass.uses.assign(std::make_move_iterator(uses_.begin()), std::make_move_iterator(uses_.end()));
    }

    /// A faulty use is dropped, and the resource that it was likely about is marked.
    void read_use(const Entry& item, Access access) {
        const std::size_t faults = diagnostics_.count();
        Use use{.access = access, .location = item.value.location()};
        StateSet states;
        const Entry* reference = item.value.is_map() ? read_details(item.value, use, states) : &item;
        const auto match =
            reference != nullptr ? reading_.resource_names.resolve(*reference, diagnostics_) : NameIndex::Match();
        if (!match.exact || diagnostics_.count() != faults) {
            if (match.index) {
                reading_.invalid.resources.emplace(*match.index);
            } else {
                mark_mentioned(item.value, reading_);
            }
            return;
        }
        use.resource = ResourceId(*match.index);
        if (const Entry* fallback = item.value.find("fallback")) {
            fallbacks_.read(*fallback, use);
        }
        for (const State state : states) {
            uses_.push_back(use);
            uses_.back().state = state;
        }
        if (states.empty()) {
            uses_.push_back(std::move(use));
        }
    }

    /// Returns the entry that names the resource, or null.
    const Entry* read_details(const Node& node, Use& use, StateSet& states) {
        const Fields fields(node, keys::use, "a use", diagnostics_);
        fields.read("as", states, read_states);
        use.range = read_subresources(fields);
        fields.read("previous", use.previous, read_flag);
        fields.read("load", use.load, read_keyword<LoadOp>);
        fields.read("store", use.store, read_keyword<StoreOp>);
        return fields.require("resource", "Depth");
    }

    FrameReadContext& reading_;
    ReadDiagnostics& diagnostics_;
    NameIndex names_;
    /// Passes whose name a later one has too.
    std::set<std::size_t> ambiguous_;
    std::vector<std::pair<PassId, const Entry*>> orders_;
    std::vector<Use> uses_;
    Fallbacks fallbacks_{reading_};
};

} // namespace

void read_passes(const Entry& passes, FrameReadContext& reading) {
    if (!passes.value.is_list() && !passes.value.is_null() && passes.value.find("name") == nullptr) {
        reject(passes, reading.diagnostics, "a list",
               "start each pass with '- ', as in '- {name: Draw, writes: [Color]}'");
        mark_mentioned(passes.value, reading);
        return;
    }
    const auto items = passes.value.as_list();
    reading.frame.passes.reserve(items.size());
    PassReader reader(reading, items.size());
    for (const Node& item : items) {
        reader.read(item);
    }
    reader.finish();
}

void mark_mentioned(const Node& node, FrameReadContext& reading) {
    const auto mark = [&reading](std::string_view name) {
        if (const auto index = reading.resource_names.find(name)) {
            reading.invalid.resources.emplace(*index);
        }
    };
    // The parser splits "Depth, Albedo" only within brackets, and "writes:Color" nowhere.
    constexpr std::string_view separators = ",: ";
    const std::string_view text = node.text();
    mark(text);
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
        mark(text.substr(start, end - start));
        start = end + 1;
    }
    for (const Node& item : node.items()) {
        mark_mentioned(item, reading);
    }
    for (const Entry& entry : node.entries()) {
        mark_mentioned(entry.key, reading);
        mark_mentioned(entry.value, reading);
    }
}

} // namespace fgsim
