#include <fmt/format.h>

#include "import/o3de/pass_tree.hpp"
#include "support/text.hpp"

namespace fgsim::o3de {
namespace {

using PipelineGlobals = std::map<std::string_view, const PassSlot*>;

const PassInstance* child_named(const PassInstance& pass, std::string_view name) {
    const auto found = std::ranges::find(pass.children, name, &PassInstance::name);
    return found != pass.children.end() ? *found : nullptr;
}

void report_unknown(const PassInstance& pass, const Node& name, std::string_view noun, ReadDiagnostics& diagnostics) {
    std::vector<std::string_view> names;
    std::ranges::transform(pass.slots, std::back_inserter(names), &PassSlot::name);
    std::ranges::transform(pass.attachments, std::back_inserter(names), &PassAttachment::name);
    diagnostics.add(Code::UnknownName, name,
                    fmt::format("pass {} has no {} {}", quote(pass.name), noun, quote(name.text())),
                    suggest(name.text(), names, "see its template in " + quote(pass.pass_template->file)));
}

PassSlot* own_slot(PassInstance& pass, const AssetObject& source, std::string_view key, ReadDiagnostics& diagnostics) {
    const std::string_view name = source.name(key);
    PassSlot* slot = find_by_name(pass.slots, name);
    if (slot == nullptr && !name.empty()) {
        report_unknown(pass, source.find(key)->value, "slot", diagnostics);
    }
    return slot;
}

ConnectionTarget resolve_global(const AssetObject& reference, const PipelineGlobals& globals,
                                ReadDiagnostics& diagnostics) {
    const std::string_view name = reference.name("Attachment");
    if (const auto found = globals.find(name); found != globals.end()) {
        return {.slot = found->second};
    }
    std::vector<std::string_view> names;
    std::ranges::transform(globals, std::back_inserter(names), &PipelineGlobals::value_type::first);
    diagnostics.add(Code::UnknownName, reference.node(), "no pass declares the pipeline global " + quote(name),
                    suggest(name, names, "add it to a pass's 'PipelineGlobalConnections'"));
    return {};
}

void add_connection(PassInstance& pass, const AssetObject& connection, const PipelineGlobals& globals,
                    ReadDiagnostics& diagnostics) {
    PassSlot* slot = own_slot(pass, connection, "LocalSlot", diagnostics);
    const AssetObject reference = connection.object("AttachmentRef");
    if (connection.find("AttachmentRef") == nullptr || !reference) {
        diagnostics.add(Code::BadValue, connection.node(), "the connection has no 'AttachmentRef' object",
                        "add one with a 'Pass' and an 'Attachment'");
    } else if (slot != nullptr) {
        const std::string_view pass_name = reference.name("Pass");
        ConnectionTarget target{
            .attachment = pass_name == "This" ? find_by_name(pass.attachments, reference.name("Attachment")) : nullptr};
        if (target.attachment == nullptr) {
            target = pass_name == "PipelineGlobal" ? resolve_global(reference, globals, diagnostics)
                                                   : resolve_reference(pass, reference, diagnostics);
        }
        slot->slot = target.slot;
        slot->attachment = target.attachment;
    }
}

PipelineGlobals find_globals(PassTree& tree, ReadDiagnostics& diagnostics) {
    PipelineGlobals globals;
    for (PassInstance& pass : tree) {
        for (const AssetObject& source : {pass.definition, pass.request}) {
            for (const AssetObject& global : source.object("PassData").objects("PipelineGlobalConnections")) {
                globals[global.name("GlobalName")] = own_slot(pass, global, "Slot", diagnostics);
            }
        }
    }
    return globals;
}

} // namespace

const PassInstance* find_adjacent_pass(const PassInstance& pass, std::string_view name) {
    if (name == "This" || name == "Parent") {
        return name == "This" ? &pass : pass.parent;
    }
    // A pass is not its own sibling, so its own name refers to a child of that name.
    const PassInstance* sibling =
        pass.parent != nullptr && name != pass.name ? child_named(*pass.parent, name) : nullptr;
    return sibling != nullptr ? sibling : child_named(pass, name);
}

ConnectionTarget resolve_reference(const PassInstance& from, const AssetObject& reference,
                                   ReadDiagnostics& diagnostics) {
    const std::string_view pass_name = reference.name("Pass");
    const std::string_view name = reference.name("Attachment");
    if (pass_name.empty() || name.empty()) {
        return {};
    }
    const PassInstance* pass = find_adjacent_pass(from, pass_name);
    if (pass == nullptr) {
        diagnostics.add(Code::UnknownName, reference.find("Pass")->value,
                        fmt::format("pass {} has no sibling or child {}", quote(from.name), quote(pass_name)),
                        "name a sibling, a child, 'This' or 'Parent'");
        return {};
    }
    if (const PassSlot* slot = find_by_name(pass->slots, name)) {
        return {.slot = slot};
    }
    const PassAttachment* attachment = find_by_name(pass->attachments, name);
    if (attachment == nullptr) {
        report_unknown(*pass, reference.find("Attachment")->value, "slot or attachment", diagnostics);
    }
    return {.attachment = attachment};
}

void connect_slots(PassTree& tree, ReadDiagnostics& diagnostics) {
    const PipelineGlobals globals = find_globals(tree, diagnostics);
    for (PassInstance& pass : tree) {
        for (const AssetObject& source : {pass.definition, pass.request}) {
            for (const AssetObject& connection : source.objects("Connections")) {
                add_connection(pass, connection, globals, diagnostics);
            }
        }
        for (const AssetObject& fallback : pass.definition.objects("FallbackConnections")) {
            const PassSlot* input = own_slot(pass, fallback, "Input", diagnostics);
            if (PassSlot* output = own_slot(pass, fallback, "Output", diagnostics)) {
                output->fallback = input;
            }
        }
    }
}

const PassSlot* follow_connections(const PassSlot& start, ReadDiagnostics& diagnostics) {
    std::set<const PassSlot*> seen;
    for (const PassSlot* slot = &start; seen.insert(slot).second;) {
        // Only passes outside a disabled pass take its fallback connection. The disabled pass itself and its children
        // keep their real outputs.
        bool inside = false;
        for (const PassInstance* ancestor = start.owner; ancestor != nullptr; ancestor = ancestor->parent) {
            inside = inside || ancestor == slot->owner;
        }
        const bool bypassed = slot->fallback != nullptr && !slot->owner->enabled && !inside;
        const PassSlot* next = bypassed ? slot->fallback : slot->slot;
        if (next == nullptr) {
            return slot;
        }
        slot = next;
    }
    diagnostics.add(Code::Cycle, start.source.node(),
                    fmt::format("the connections from slot {} of pass {} form a cycle", quote(start.name),
                                quote(start.owner->unique_name)),
                    "connect one of the slots to an attachment");
    return nullptr;
}

} // namespace fgsim::o3de
