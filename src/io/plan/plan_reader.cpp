#include "io/plan/plan_reader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/file_keys.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "yaml/document.hpp"
#include "yaml/name_index.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

using CommandAction = decltype(Command::action);

constexpr auto command_keys =
    keys::table(keys::run_pass[0], keys::barrier[0], keys::discard[0], keys::signal[0], keys::wait[0]);

/// A value reader, for `Fields::read`, that converts the name of a pass, resource or queue to its id.
template <class Key>
class IdReader {
public:
    template <class Item>
    IdReader(const IdVector<Key, Item>& items, std::string_view noun, std::string help)
        : index_(noun, std::move(help), items.size()) {
        for (const Item& item : items) {
            index_.add(item.name);
        }
    }

    std::optional<Key> operator()(const Entry& entry, ReadDiagnostics& diagnostics) {
        const auto match = index_.resolve(entry, diagnostics);
        return match.exact ? std::optional(Key(*match.index)) : std::nullopt;
    }

private:
    NameIndex index_;
};

std::string list_queues(const Device& device) {
    std::vector<std::string> names;
    for (const Queue& queue : device.queues) {
        names.push_back(quote(queue.name));
    }
    return fmt::format("the queues of device {} are {}", quote(device.name), fmt::join(names, ", "));
}

std::optional<HeapId> read_heap_id(const Entry& entry, ReadDiagnostics& diagnostics) {
    const auto index = read_index(entry, diagnostics);
    return index ? std::optional(HeapId(*index)) : std::nullopt;
}

/// Returns the key that gives a command's kind. If there is none, it looks for a misspelling of such a key.
std::optional<std::string_view> command_key_of(const Node& command) {
    for (const Entry& entry : command.entries()) {
        if (std::ranges::find(command_keys, entry.key.text()) != command_keys.end()) {
            return entry.key.text();
        }
    }
    for (const Entry& entry : command.entries()) {
        if (const auto command_key = closest_match(entry.key.text(), command_keys)) {
            return command_key;
        }
    }
    return std::nullopt;
}

class PlanReader {
public:
    PlanReader(const Frame& frame, const Device& device, Plan& plan, ReadDiagnostics& diagnostics)
        : plan_(plan), diagnostics_(diagnostics), passes_(frame.passes, "pass", "name one of the frame's passes"),
          resources_(frame.resources, "resource", "name one of the frame's resources"),
          queues_(device.queues, "queue", list_queues(device)) {
        plan.resources.resize(frame.resources.size());
        plan.queues.resize(device.queues.size());
    }

    void read(const Node& root) {
        plan_.location = root.location();
        const Fields fields(root, keys::plan, "a plan", diagnostics_);
        if (const Entry* heaps = fields["heaps"]) {
            for (const Node& item : heaps->value.as_list()) {
                Heap heap{.location = item.location()};
                Fields(item, keys::heap, "a heap", diagnostics_)
                    .read_required("bytes", "8MiB", heap.bytes, read_offset);
                plan_.heaps.add(std::move(heap));
            }
        }
        for (const Entry& entry :
             named_entries(fields["resources"], "write each as in 'Depth: {heap: 0, offset: 0}'")) {
            read_placement(entry);
        }
        for (const Entry& entry : named_entries(fields["queues"], "write each as in 'graphics: [{pass: Draw}]'")) {
            read_queue(entry);
        }
    }

private:
    std::span<const Entry> named_entries(const Entry* entry, std::string_view help) {
        if (entry == nullptr) {
            return {};
        }
        if (!entry->value.is_map() && !entry->value.as_list().empty()) {
            reject(*entry, diagnostics_, "a map from names", std::string(help));
        }
        return entry->value.entries();
    }

    void read_placement(const Entry& entry) {
        const auto id = resources_({entry.key, entry.key}, diagnostics_);
        const ReadDiagnostics::MessagePrefix prefix(diagnostics_, "resource", entry.key.text());
        const Fields fields(entry.value, keys::placement, "a placement", diagnostics_);
        Placement placement{.location = entry.key.location()};
        fields.read("heap", placement.heap, read_heap_id);
        fields.read("offset", placement.offset, read_offset);
        fields.read("bytes", placement.bytes, read_bytes);
        fields.read("state", placement.state, read_states);
        if (placement.offset != 0) {
            fields.require("heap", "0");
        }
        if (id) {
            plan_.resources[*id] = std::move(placement);
        }
    }

    void read_queue(const Entry& entry) {
        const auto id = queues_({entry.key, entry.key}, diagnostics_);
        std::vector<Command> commands;
        commands.reserve(static_cast<std::size_t>(std::ranges::count_if(entry.value.as_list(), &Node::is_map)));
        for (const Node& item : entry.value.as_list()) {
            if (const auto command_key = command_key_of(item)) {
                commands.push_back({read_action(*command_key, item), item.location()});
            } else {
                diagnostics_.add(
                    item.entries().empty() ? Code::BadValue : Code::UnknownKey, item,
                    fmt::format("a command must be a map with one of the keys {}", fmt::join(command_keys, ", ")),
                    "write it as in {pass: Draw}");
            }
        }
        if (id) {
            plan_.queues[*id] = std::move(commands);
        }
    }

    CommandAction read_action(std::string_view command_key, const Node& node) {
        if (command_key == "barrier") {
            return read_barrier({node, keys::barrier, "a barrier", diagnostics_});
        }
        if (command_key == "pass") {
            const Fields fields(node, keys::run_pass, "a pass command", diagnostics_);
            RunPass run;
            fields.read("pass", run.pass, std::ref(passes_));
            fields.read("merge", run.merge, read_flag);
            return run;
        }
        if (command_key == "discard") {
            const Fields fields(node, keys::discard, "a discard", diagnostics_);
            Discard discard{.range = read_subresources(fields)};
            fields.read("discard", discard.resource, std::ref(resources_));
            fields.read("previous", discard.previous, read_flag);
            return discard;
        }
        if (command_key == "signal") {
            Signal signal;
            Fields(node, keys::signal, "a signal", diagnostics_).read("signal", signal.value, read_integer);
            return signal;
        }
        const Fields fields(node, keys::wait, "a wait", diagnostics_);
        Wait wait;
        fields.read("wait", wait.queue, std::ref(queues_));
        fields.read_required("value", "1", wait.value, read_integer);
        fields.read("previous", wait.previous, read_flag);
        return wait;
    }

    Barrier read_barrier(const Fields& fields) {
        Barrier barrier{.range = read_subresources(fields)};
        fields.read("barrier", barrier.resource, std::ref(resources_));
        fields.read_required("from", "undefined", barrier.from, read_states);
        fields.read_required("to", "color_target", barrier.to, read_states);
        fields.read("previous", barrier.previous, read_flag);
        fields.read("split", barrier.split, read_keyword<Split>);
        fields.read("release", barrier.release, std::ref(queues_));
        fields.read("acquire", barrier.acquire, std::ref(queues_));
        if (barrier.release.valid() && barrier.acquire.valid()) {
            diagnostics_.add(
                Code::BadValue, fields["acquire"]->key, "one barrier cannot both release and acquire",
                "put 'release' on the queue that gives the resource up, and 'acquire' on the one that takes it");
        }
        return barrier;
    }

    Plan& plan_;
    ReadDiagnostics& diagnostics_;
    IdReader<PassId> passes_;
    IdReader<ResourceId> resources_;
    IdReader<QueueId> queues_;
};

} // namespace

Result<Plan> read_plan(std::string text, const std::string& path, const Frame& frame, const Device& device) {
    ReadDiagnostics diagnostics;
    Plan plan;
    // A queue has several commands for each pass, so the usual limit on items is too low. Only the file size applies.
    const auto document = Document::parse(std::move(text), path, diagnostics, {.max_items = limits::file_bytes});
    if (document && check_header(document->root(), "fgsim_plan", diagnostics)) {
        PlanReader(frame, device, plan, diagnostics).read(document->root());
    }
    return diagnostics.result(std::move(plan));
}

} // namespace fgsim
