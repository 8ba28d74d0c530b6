#include "import/o3de/pass_tree.hpp"

#include <fmt/format.h>

#include "support/limits.hpp"
#include "support/text.hpp"

namespace fgsim::o3de {
namespace {

/// Without a limit, a short chain of templates that each request the next one twice would exhaust memory.
constexpr std::size_t max_passes = 20'000;

void add_slots(PassInstance& pass) {
    for (const AssetObject& slot : pass.definition.objects("Slots")) {
        pass.slots.push_back(
            {slot.name("Name"), &pass, slot,
             slot.keyword("SlotType", {"Input", "Output", "InputOutput"}, PassSlotType::Input),
             slot.keyword("ScopeAttachmentUsage",
                          {"RenderTarget", "DepthStencil", "Shader", "Copy", "Resolve", "Predication", "Indirect",
                           "SubpassInput", "InputAssembly", "ShadingRate", "Uninitialized"},
                          SlotUsage::Uninitialized)});
    }
}

/// An attachment replaces an earlier one of the same name.
void add_attachments(PassInstance& pass, const AssetObject& from) {
    for (const bool is_buffer : {false, true}) {
        for (const AssetObject& source : from.objects(is_buffer ? "BufferAttachments" : "ImageAttachments")) {
            const PassAttachment attachment{source.name("Name"), &pass, source, is_buffer};
            if (PassAttachment* earlier = find_by_name(pass.attachments, attachment.name)) {
                *earlier = attachment;
            } else {
                pass.attachments.push_back(attachment);
            }
        }
    }
}

/// Builds the pass tree depth first. It reports a template that requests itself, directly or not.
class PassTreeBuilder {
public:
    PassTreeBuilder(const PassLibrary& library, PassTree& tree, ReadDiagnostics& diagnostics)
        : library_(library), tree_(tree), diagnostics_(diagnostics) {}

    const PassInstance& add(const PassTemplate& pass_template, const AssetObject& request, const PassInstance* parent) {
        const AssetObject definition(pass_template.node, diagnostics_);
        PassInstance& pass =
            tree_.emplace_back(PassInstance{.name = request ? request.name("Name") : pass_template.name,
                                            .pass_class = definition.text("PassClass"),
                                            .pass_template = &pass_template,
                                            .definition = definition,
                                            .request = request,
                                            .enabled = request.flag("Enabled", true),
                                            .parent = parent});
        add_slots(pass);
        add_attachments(pass, definition);
        add_attachments(pass, request);
        for (const AssetObject& child : definition.objects("PassRequests")) {
            if (const PassTemplate* wanted = template_for(child, pass)) {
                pass.children.push_back(&add(*wanted, child, &pass));
            }
        }
        return pass;
    }

private:
    const PassTemplate* template_for(const AssetObject& request, const PassInstance& parent) {
        if (stopped_ || request.name("TemplateName").empty()) {
            return nullptr;
        }
        const Node& name = request.find("TemplateName")->value;
        const PassTemplate* wanted = library_.find_requested(name, *parent.pass_template, diagnostics_);
        std::string chain = quote(name.text());
        std::size_t depth = 0;
        for (const PassInstance* ancestor = &parent; ancestor != nullptr; ancestor = ancestor->parent, ++depth) {
            chain = fmt::format("{} -> {}", quote(ancestor->pass_template->name), chain);
            if (ancestor->pass_template == wanted) {
                diagnostics_.add(Code::Cycle, name, "a template requests itself: " + chain,
                                 "remove one of the requests");
                return nullptr;
            }
        }
        if (depth >= limits::nesting || tree_.size() >= max_passes) {
            diagnostics_.add(
                Code::Limit, name,
                fmt::format("the pipeline has more than {} passes or {} levels", max_passes, limits::nesting),
                "import a part of it");
            stopped_ = true;
            return nullptr;
        }
        return wanted;
    }

    const PassLibrary& library_;
    PassTree& tree_;
    ReadDiagnostics& diagnostics_;
    bool stopped_ = false;
};

/// Gives each pass a unique name. Leaves and parents are named separately, because a parent often has the same name as
/// its only child.
void assign_unique_names(PassTree& tree, ReadDiagnostics& diagnostics) {
    std::map<std::pair<bool, std::string_view>, std::size_t> name_counts;
    for (const PassInstance& pass : tree) {
        ++name_counts[{pass.children.empty(), pass.name}];
    }
    std::set<std::pair<bool, std::string>> taken;
    for (PassInstance& pass : tree) {
        const bool leaf = pass.children.empty();
        pass.unique_name =
            name_counts[{leaf, pass.name}] == 1 || !pass.request ? std::string(pass.name) : path_of(pass, ".");
        if (pass.request && !taken.emplace(leaf, pass.unique_name).second) {
            diagnostics.add(Code::DuplicateName, pass.request.node(), "two passes are named " + quote(pass.unique_name),
                            "rename one of them");
        }
    }
}

} // namespace

PassTree build_pass_tree(const PassLibrary& library, const PassTemplate& root, ReadDiagnostics& diagnostics) {
    PassTree tree;
    PassTreeBuilder(library, tree, diagnostics).add(root, AssetObject(nullptr, diagnostics), nullptr);
    if (!diagnostics.has_errors()) {
        assign_unique_names(tree, diagnostics);
    }
    return tree;
}

std::string path_of(const PassInstance& pass, std::string_view separator) {
    if (pass.parent == nullptr) {
        return {};
    }
    const std::string prefix = path_of(*pass.parent, separator);
    return fmt::format("{}{}{}", prefix, prefix.empty() ? "" : separator, pass.name);
}

} // namespace fgsim::o3de
