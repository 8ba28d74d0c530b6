#pragma once

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <fgsim/diagnostic.hpp>

namespace fgsim::gfxr {

/// Thrown to stop the import. import_gfxreconstruct catches it and returns the diagnostic.
struct CaptureError : std::runtime_error {
    explicit CaptureError(Diagnostic what) : std::runtime_error(what.message), diagnostic(std::move(what)) {}
    Diagnostic diagnostic;
};

/// The id that the capture gives a Vulkan object. Unlike a real handle, it is never reused.
enum class Handle : std::uint64_t { Null }; // NOLINT(performance-enum-size): it holds any 64-bit number.

struct CaptureLine;

/// A JSON value within a captured call, such as an argument or a member of a structure. It is valid for as long as the
/// call is. Reading it as the wrong type throws CaptureError, with the key and the line number.
class CallValue {
public:
    CallValue(const CaptureLine& line, const void* node, std::string_view key) : line_(&line), node_(node), key_(key) {}

    /// False if the value is missing or null.
    explicit operator bool() const { return node_ != nullptr; }
    /// Returns a member of an object. Any member of a missing value is missing too. `key` must outlive the result.
    CallValue operator[](std::string_view key) const;
    /// Returns the items of an array. A missing value has no items.
    std::vector<CallValue> items() const;
    CallValue item(std::size_t index) const;
    /// Returns the first structure in the pNext chain whose sType contains `type`, or a missing value.
    CallValue extension(std::string_view type) const;

    std::uint64_t number() const;
    std::uint32_t count() const;
    std::int64_t offset() const;
    std::uint64_t flags() const { return node_ != nullptr ? number() : 0; }
    Handle handle() const;
    std::string_view text() const;
    /// True if the value is a string that contains `word`. False if the value is missing.
    bool contains(std::string_view word) const { return node_ != nullptr && text().find(word) != std::string::npos; }

    /// Throws CaptureError with the message "'key' in vkFunction <problem>".
    [[noreturn]] void fail(std::string_view problem, Code code = Code::BadValue) const;

private:
    [[noreturn]] void expected(std::string_view kind) const;

    const CaptureLine* line_;
    const void* node_;
    std::string_view key_;
};

/// One captured call of a Vulkan function.
struct Call {
    std::shared_ptr<const CaptureLine> line;
    /// The function's name without "vk", the vendor suffix and the revision. For example, both vkCmdCopyImage and
    /// vkCmdCopyImage2KHR are "CmdCopyImage".
    std::string name;
    CallValue args;
    bool failed = false;
};

/// Reads the calls of a capture one line at a time, so that a UTF-8 file never has to fit in memory.
class CallReader {
public:
    /// Any warning about the encoding is added to `warnings`. The caller fills in the source of its location.
    CallReader(std::istream& stream, Diagnostics& warnings) : stream_(&stream), warnings_(warnings) {}
    /// Returns the next call, or nothing at the end of the file.
    std::optional<Call> next();

private:
    bool read_line();
    void decode_whole_file();
    void decode_line();
    std::shared_ptr<CaptureLine> parse_line() const;

    std::istream* stream_;
    Diagnostics& warnings_;
    std::istringstream decoded_;
    std::string text_;
    std::uint32_t line_number_ = 0;
};

} // namespace fgsim::gfxr
