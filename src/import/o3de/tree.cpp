#include "import/o3de/tree.hpp"

#include <fmt/format.h>

#include "support/limits.hpp"
#include "support/text.hpp"

namespace fgsim::o3de {
namespace {

/// A few templates that each request the next one twice would otherwise fill the memory.
constexpr std::size_t max_passes = 20'000;

void add_slots(Instance& pass) {
    for (const Object& slot : pass.definition.objects("Slots")) {
        pass.slots.push_back(
            {slot.name("Name"), &pass, slot,
             slot.keyword("SlotType", {"Input", "Output", "InputOutput"}, SlotType::Input),
             slot.keyword("ScopeAttachmentUsage",
                          {"RenderTarget", "DepthStencil", "Shader", "Copy", "Resolve", "Predication", "Indirect",
                           "SubpassInput", "InputAssembly", "ShadingRate", "Uninitialized"},
                          Usage::Uninitialized)});
    }
}

/// An attachment replaces an earlier one of the same name.
void add_attachments(Instance& pass, const Object& from) {
    for (const bool is_buffer : {false, true}) {
        for (const Object& source : from.objects(is_buffer ? "BufferAttachments" : "ImageAttachments")) {
            const Attachment attachment{source.name("Name"), &pass, source, is_buffer};
            if (Attachment* earlier = named(pass.attachments, attachment.name)) {
                *earlier = attachment;
            } else {
                pass.attachments.push_back(attachment);
            }
        }
    }
}

class Expander {
public:
    Expander(const Library& library, Tree& tree, ReadDiagnostics& diagnostics)
        : library_(library), tree_(tree), diagnostics_(diagnostics) {}

    const Instance& add(const Template& origin, const Object& request, const Instance* parent) {
        const Object definition(origin.node, diagnostics_);
        Instance& pass = tree_.emplace_back(Instance{.name = request ? request.name("Name") : origin.name,
                                                     .pass_class = definition.text("PassClass"),
                                                     .origin = &origin,
                                                     .definition = definition,
                                                     .request = request,
                                                     .enabled = request.flag("Enabled", true),
                                                     .parent = parent});
        add_slots(pass);
        add_attachments(pass, definition);
        add_attachments(pass, request);
        for (const Object& child : definition.objects("PassRequests")) {
            if (const Template* wanted = template_for(child, pass)) {
                pass.children.push_back(&add(*wanted, child, &pass));
            }
        }
        return pass;
    }

private:
    const Template* template_for(const Object& request, const Instance& parent) {
        if (stopped_ || request.name("TemplateName").empty()) {
            return nullptr;
        }
        const Node& name = request.find("TemplateName")->value;
        const Template* wanted = library_.requested(name, *parent.origin, diagnostics_);
        std::string chain = quote(name.text());
        std::size_t depth = 0;
        for (const Instance* above = &parent; above != nullptr; above = above->parent, ++depth) {
            chain = fmt::format("{} -> {}", quote(above->origin->name), chain);
            if (above->origin == wanted) {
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

    const Library& library_;
    Tree& tree_;
    ReadDiagnostics& diagnostics_;
    bool stopped_ = false;
};

/// Leaves and parents are told apart, as a parent often has the name of its only child.
void label(Tree& tree, ReadDiagnostics& diagnostics) {
    std::map<std::pair<bool, std::string_view>, std::size_t> uses;
    for (const Instance& pass : tree) {
        ++uses[{pass.children.empty(), pass.name}];
    }
    std::set<std::pair<bool, std::string>> taken;
    for (Instance& pass : tree) {
        const bool leaf = pass.children.empty();
        pass.label = uses[{leaf, pass.name}] == 1 || !pass.request ? std::string(pass.name) : path_of(pass, ".");
        if (pass.request && !taken.emplace(leaf, pass.label).second) {
            diagnostics.add(Code::DuplicateName, pass.request.node(), "two passes are named " + quote(pass.label),
                            "rename one of them");
        }
    }
}

} // namespace

Tree expand(const Library& library, const Template& root, ReadDiagnostics& diagnostics) {
    Tree tree;
    Expander(library, tree, diagnostics).add(root, Object(nullptr, diagnostics), nullptr);
    if (!diagnostics.has_errors()) {
        label(tree, diagnostics);
    }
    return tree;
}

std::string path_of(const Instance& pass, std::string_view separator) {
    if (pass.parent == nullptr) {
        return {};
    }
    const std::string above = path_of(*pass.parent, separator);
    return fmt::format("{}{}{}", above, above.empty() ? "" : separator, pass.name);
}

} // namespace fgsim::o3de
