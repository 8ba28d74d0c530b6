#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fgsim/ids.hpp>

namespace fgsim {

struct Source;

/// A location in an input. Lines and columns count from 1, and columns count characters. 0 means unknown.
struct Location {
    std::shared_ptr<const Source> source;
    std::uint32_t line = 0;
    std::uint32_t column = 0;
};

/// A second location that a diagnostic involves.
struct Note {
    std::string message;
    Location location;
};

struct Source {
    std::string path;
    /// The file as UTF-8, for excerpts. May be null.
    std::shared_ptr<const std::string> text;
    /// The include, repetition or use of a group that led to this source. The source of its location gives the step
    /// before that.
    std::optional<Note> reached_through;
};

enum class Severity : std::uint8_t { Warning, Error };

/// docs/diagnostics.md explains each code. Store `name(code)`, not the number.
enum class Code : std::uint8_t {
    // Any input.
    Io,
    Syntax,
    UnknownKey,
    BadValue,
    DuplicateName,
    UnknownName,
    BadRange,
    Limit,
    Encoding,
    // Frames.
    UndefinedRead,
    DiscardedRead,
    ConflictingUse,
    IllegalUse,
    IllegalQueue,
    AttachmentMismatch,
    Cycle,
    Budget,
    UnusedResource,
    UnreadWrite,
    ExtentMismatch,
    NothingKept,
    UniformPadding,
    // Plans.
    StateMismatch,
    Race,
    Hazard,
    AliasOverlap,
    WrongContents,
    FinalState,
    MissingPass,
    DuplicatePass,
    Order,
    Deadlock,
    BadPlacement,
    BadSplit,
    BadMerge,
    Ownership,
    UninitializedAlias,
    MemorylessEscape,
    RedundantBarrier,
    RedundantWait,
    ZeroWait,
    // fgsim itself.
    Internal,
    // Plans. New codes come last, so that the others keep their numbers.
    BadMask,
    WideBarrier,
};

/// The stable spelling, such as "undefined-read".
std::string_view name(Code code);
Severity severity(Code code);

struct Diagnostic {
    Code code = Code::Internal;
    std::string message;
    Location location;
    /// How to fix it.
    std::string help;
    std::vector<Note> notes;
    /// The passes and resources that it is about. They are empty for an error in reading a file.
    std::vector<PassId> passes;
    std::vector<ResourceId> resources;
};

using Diagnostics = std::vector<Diagnostic>;

bool has_errors(const Diagnostics& diagnostics);

/// `value` is present unless `diagnostics` holds an error.
template <class Value>
struct Result {
    std::optional<Value> value;
    Diagnostics diagnostics;
};

} // namespace fgsim
