#pragma once

#include <deque>

#include <fgsim/frame.hpp>

#include "import/o3de/library.hpp"

// A pipeline as the engine builds it: a tree of passes, whose slots lead through other slots to attachments.
namespace fgsim::o3de {

enum class SlotType : std::uint8_t { Input, Output, InputOutput };
enum class Usage : std::uint8_t {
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

struct Instance;

struct Attachment {
    std::string_view name;
    const Instance* owner = nullptr;
    Object source;
    bool is_buffer = false;
    bool history = false;
};

struct Slot {
    std::string_view name;
    const Instance* owner = nullptr;
    Object source;
    SlotType type = SlotType::Input;
    Usage usage = Usage::Uninitialized;
    /// What it is connected to: one of these, or neither if that is left to the engine's code.
    const Slot* slot = nullptr;
    const Attachment* attachment = nullptr;
    /// The input that this output passes on while its pass is disabled.
    const Slot* fallback = nullptr;
    bool previous = false;
};

struct Instance {
    std::string_view name;
    /// Unique among the leaves, or among the parents.
    std::string label;
    std::string_view pass_class;
    const Template* origin = nullptr;
    Object definition;
    /// Missing for the root.
    Object request;
    bool enabled = true;
    const Instance* parent = nullptr;
    std::vector<const Instance*> children;
    std::vector<Slot> slots;
    std::vector<Attachment> attachments;
    std::vector<std::string> assumptions;
    /// Warnings that only an assumption would cause.
    std::vector<Code> allow;
};

/// Each pass comes before its children, so the leaves are in the order that they run.
using Tree = std::deque<Instance>;

Tree expand(const Library& library, const Template& root, ReadDiagnostics& diagnostics);
void connect(Tree& tree, ReadDiagnostics& diagnostics);

/// The names from below the root down to this pass.
std::string path_of(const Instance& pass, std::string_view separator);
/// The pass that `name` means to this one: itself, its parent, a sibling or a child. Null if there is none.
const Instance* adjacent(const Instance& pass, std::string_view name);

/// Where a connection, or the source of a size or format, points. Neither is set after an error.
struct Target {
    const Slot* slot = nullptr;
    const Attachment* attachment = nullptr;
};
Target look_up(const Instance& from, const Object& reference, ReadDiagnostics& diagnostics);

/// The last slot of a chain of connections. Null if the chain is a loop, which is reported.
const Slot* follow(const Slot& start, ReadDiagnostics& diagnostics);

/// The slot or attachment of this name, or null.
template <class Items>
auto* named(Items& items, std::string_view name) {
    const auto found = std::ranges::find_if(items, [&](const auto& item) { return item.name == name; });
    return found != items.end() ? &*found : nullptr;
}

} // namespace fgsim::o3de
