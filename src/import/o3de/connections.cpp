#include <fmt/format.h>

#include "import/o3de/tree.hpp"
#include "support/text.hpp"

namespace fgsim::o3de {
namespace {

using Globals = std::map<std::string_view, const Slot*>;

const Instance* child_named(const Instance& pass, std::string_view name) {
    const auto found = std::ranges::find(pass.children, name, &Instance::name);
    return found != pass.children.end() ? *found : nullptr;
}

void report_unknown(const Instance& pass, const Node& name, std::string_view noun, ReadDiagnostics& diagnostics) {
    std::vector<std::string_view> names;
    std::ranges::transform(pass.slots, std::back_inserter(names), &Slot::name);
    std::ranges::transform(pass.attachments, std::back_inserter(names), &Attachment::name);
    diagnostics.add(Code::UnknownName, name,
                    fmt::format("pass {} has no {} {}", quote(pass.name), noun, quote(name.text())),
                    suggest(name.text(), names, "see its template in " + quote(pass.origin->file)));
}

Slot* own_slot(Instance& pass, const Object& source, std::string_view key, ReadDiagnostics& diagnostics) {
    const std::string_view name = source.name(key);
    Slot* slot = named(pass.slots, name);
    if (slot == nullptr && !name.empty()) {
        report_unknown(pass, source.find(key)->value, "slot", diagnostics);
    }
    return slot;
}

Target look_up_global(const Object& reference, const Globals& globals, ReadDiagnostics& diagnostics) {
    const std::string_view name = reference.name("Attachment");
    if (const auto found = globals.find(name); found != globals.end()) {
        return {.slot = found->second};
    }
    std::vector<std::string_view> names;
    std::ranges::transform(globals, std::back_inserter(names), &Globals::value_type::first);
    diagnostics.add(Code::UnknownName, reference.node(), "no pass declares the pipeline global " + quote(name),
                    suggest(name, names, "add it to a pass's 'PipelineGlobalConnections'"));
    return {};
}

void add_connection(Instance& pass, const Object& connection, const Globals& globals, ReadDiagnostics& diagnostics) {
    Slot* slot = own_slot(pass, connection, "LocalSlot", diagnostics);
    const Object reference = connection.object("AttachmentRef");
    if (connection.find("AttachmentRef") == nullptr || !reference) {
        diagnostics.add(Code::BadValue, connection.node(), "the connection has no 'AttachmentRef' object",
                        "add one with a 'Pass' and an 'Attachment'");
    } else if (slot != nullptr) {
        const std::string_view where = reference.name("Pass");
        Target target{.attachment = where == "This" ? named(pass.attachments, reference.name("Attachment")) : nullptr};
        if (target.attachment == nullptr) {
            target = where == "PipelineGlobal" ? look_up_global(reference, globals, diagnostics)
                                               : look_up(pass, reference, diagnostics);
        }
        slot->slot = target.slot;
        slot->attachment = target.attachment;
    }
}

Globals find_globals(Tree& tree, ReadDiagnostics& diagnostics) {
    Globals globals;
    for (Instance& pass : tree) {
        for (const Object& source : {pass.definition, pass.request}) {
            for (const Object& global : source.object("PassData").objects("PipelineGlobalConnections")) {
                globals[global.name("GlobalName")] = own_slot(pass, global, "Slot", diagnostics);
            }
        }
    }
    return globals;
}

} // namespace

const Instance* adjacent(const Instance& pass, std::string_view name) {
    if (name == "This" || name == "Parent") {
        return name == "This" ? &pass : pass.parent;
    }
    // A pass may have a child of its own name.
    const Instance* sibling = pass.parent != nullptr && name != pass.name ? child_named(*pass.parent, name) : nullptr;
    return sibling != nullptr ? sibling : child_named(pass, name);
}

Target look_up(const Instance& from, const Object& reference, ReadDiagnostics& diagnostics) {
    const std::string_view where = reference.name("Pass");
    const std::string_view name = reference.name("Attachment");
    if (where.empty() || name.empty()) {
        return {};
    }
    const Instance* pass = adjacent(from, where);
    if (pass == nullptr) {
        diagnostics.add(Code::UnknownName, reference.find("Pass")->value,
                        fmt::format("pass {} has no sibling or child {}", quote(from.name), quote(where)),
                        "name a sibling, a child, 'This' or 'Parent'");
        return {};
    }
    if (const Slot* slot = named(pass->slots, name)) {
        return {.slot = slot};
    }
    const Attachment* attachment = named(pass->attachments, name);
    if (attachment == nullptr) {
        report_unknown(*pass, reference.find("Attachment")->value, "slot or attachment", diagnostics);
    }
    return {.attachment = attachment};
}

void connect(Tree& tree, ReadDiagnostics& diagnostics) {
    const Globals globals = find_globals(tree, diagnostics);
    for (Instance& pass : tree) {
        for (const Object& source : {pass.definition, pass.request}) {
            for (const Object& connection : source.objects("Connections")) {
                add_connection(pass, connection, globals, diagnostics);
            }
        }
        for (const Object& fallback : pass.definition.objects("FallbackConnections")) {
            const Slot* input = own_slot(pass, fallback, "Input", diagnostics);
            if (Slot* output = own_slot(pass, fallback, "Output", diagnostics)) {
                output->fallback = input;
            }
        }
    }
}

const Slot* follow(const Slot& start, ReadDiagnostics& diagnostics) {
    std::set<const Slot*> seen;
    for (const Slot* slot = &start; seen.insert(slot).second;) {
        // A disabled pass is shown with its own outputs, and so are its children that write them.
        bool inside = false;
        for (const Instance* above = start.owner; above != nullptr; above = above->parent) {
            inside = inside || above == slot->owner;
        }
        const bool bypassed = slot->fallback != nullptr && !slot->owner->enabled && !inside;
        const Slot* next = bypassed ? slot->fallback : slot->slot;
        if (next == nullptr) {
            return slot;
        }
        slot = next;
    }
    diagnostics.add(Code::Cycle, start.source.node(),
                    fmt::format("the connections from slot {} of pass {} form a loop", quote(start.name),
                                quote(start.owner->label)),
                    "connect one of the slots to an attachment");
    return nullptr;
}

} // namespace fgsim::o3de
