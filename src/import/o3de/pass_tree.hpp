#pragma once

#include <deque>

#include <fgsim/frame.hpp>

#include "import/o3de/pass_library.hpp"

// A pipeline as the engine builds it: a tree of passes. Each pass has slots, and a chain of connections leads from each
// slot, through other slots, to an attachment.
namespace fgsim::o3de {

enum class PassSlotType : std::uint8_t { Input, Output, InputOutput };
enum class SlotUsage : std::uint8_t {
    RenderTarget,
    DepthStencil,
    Shader,
    Copy,
    Resolve,
    Predication,
    Indirect,
    SubpassInput,
    InputAssembly,
    ShadingRate,
    Uninitialized,
};

struct PassInstance;

/// An image or buffer that a pass declares and owns.
struct PassAttachment {
    std::string_view name;
    const PassInstance* owner = nullptr;
    AssetObject source;
    bool is_buffer = false;
    bool history = false;
};

/// An input or output of a pass.
struct PassSlot {
    std::string_view name;
    const PassInstance* owner = nullptr;
    AssetObject source;
    PassSlotType type = PassSlotType::Input;
    SlotUsage usage = SlotUsage::Uninitialized;
    /// A slot is connected either to another slot or to an attachment. Both are null if no file connects it.
    const PassSlot* slot = nullptr;
    const PassAttachment* attachment = nullptr;
    /// For an output, the input that takes its place while the pass is disabled.
    const PassSlot* fallback = nullptr;
    /// The slot reads the previous frame's copy of a history attachment.
    bool previous = false;
};

/// A pass template, instantiated by a request. A leaf becomes a pass of the frame, and its parents become its scope.
struct PassInstance {
    std::string_view name;
    /// The name, or the whole path if the name is ambiguous. It is unique among the leaves, or among the parents.
    std::string unique_name;
    std::string_view pass_class;
    const PassTemplate* pass_template = nullptr;
    AssetObject definition;
    /// The entry in the parent's `PassRequests`. The root has none.
    AssetObject request;
    bool enabled = true;
    const PassInstance* parent = nullptr;
    std::vector<const PassInstance*> children;
    std::vector<PassSlot> slots;
    std::vector<PassAttachment> attachments;
    std::vector<std::string> assumptions;
    /// The warnings to allow, because only the importer's own assumptions would cause them.
    std::vector<Code> allow;
};

/// The passes in preorder, so the leaves are in execution order. A deque keeps the pointers between them valid.
using PassTree = std::deque<PassInstance>;

/// Instantiates the root template and, recursively, the templates that it requests.
PassTree build_pass_tree(const PassLibrary& library, const PassTemplate& root, ReadDiagnostics& diagnostics);
/// Resolves the connections and fallback connections of every pass.
void connect_slots(PassTree& tree, ReadDiagnostics& diagnostics);

/// Joins the names of the pass's ancestors, without the root, and its own name.
std::string path_of(const PassInstance& pass, std::string_view separator);
/// Resolves a pass name as seen from `pass`: "This", "Parent", a sibling or a child. Returns null if there is none.
const PassInstance* find_adjacent_pass(const PassInstance& pass, std::string_view name);

/// The slot or attachment that a connection, or the source of a size or format, refers to. Both are null after an
/// error.
struct ConnectionTarget {
    const PassSlot* slot = nullptr;
    const PassAttachment* attachment = nullptr;
};
ConnectionTarget resolve_reference(const PassInstance& from, const AssetObject& reference,
                                   ReadDiagnostics& diagnostics);

/// Returns the last slot of a chain of connections. Reports an error and returns null if the chain is a cycle.
const PassSlot* follow_connections(const PassSlot& start, ReadDiagnostics& diagnostics);

/// Returns the slot or attachment with this name, or null.
template <class Items>
auto* find_by_name(Items& items, std::string_view name) {
    const auto found = std::ranges::find_if(items, [&](const auto& item) { return item.name == name; });
    return found != items.end() ? &*found : nullptr;
}

} // namespace fgsim::o3de
