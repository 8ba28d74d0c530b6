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

/// Ends the import. It never leaves the importer.
struct BadCapture : std::runtime_error {
    explicit BadCapture(Diagnostic what) : std::runtime_error(what.message), diagnostic(std::move(what)) {}
    Diagnostic diagnostic;
};

/// The capture's number for a Vulkan object. It is never used twice.
enum class Handle : std::uint64_t { Null }; // NOLINT(performance-enum-size): it holds any 64-bit number.

struct Line;

/// A part of a call, valid as long as the call is. Asking for what it is not throws BadCapture.
class Value {
public:
    Value(const Line& line, const void* node, std::string_view key) : line_(&line), node_(node), key_(key) {}

    /// Neither missing nor null.
    explicit operator bool() const { return node_ != nullptr; }
    /// Missing if this is. `key` must outlive the result.
    Value operator[](std::string_view key) const;
    /// Empty if this is missing.
    std::vector<Value> items() const;
    Value item(std::size_t index) const;
    /// The structure in the pNext chain whose sType holds `type`, or a missing value.
    Value extension(std::string_view type) const;

    std::uint64_t number() const;
    std::uint32_t count() const;
    std::int64_t offset() const;
    std::uint64_t flags() const { return node_ != nullptr ? number() : 0; }
    Handle handle() const;
    std::string_view text() const;
    /// False if this is missing.
    bool mentions(std::string_view word) const { return node_ != nullptr && text().find(word) != std::string::npos; }

    /// `problem` completes "'key' in vkFunction ...".
    [[noreturn]] void fail(std::string_view problem, Code code = Code::BadValue) const;

private:
    [[noreturn]] void expected(std::string_view kind) const;

    const Line* line_;
    const void* node_;
    std::string_view key_;
};

struct Call {
    std::shared_ptr<const Line> line;
    /// Without "vk", vendor and revision: "CmdCopyImage" stands for vkCmdCopyImage2KHR too.
    std::string name;
    Value args;
    bool failed = false;
};

/// Holds one line at a time.
class CallReader {
public:
    /// A warning about the encoding is added to `warnings`, with no source.
    CallReader(std::istream& stream, Diagnostics& warnings) : stream_(&stream), warnings_(warnings) {}
    /// Nothing at the end of the file.
    std::optional<Call> next();

private:
    bool read_line();
    void decode_all();
    void decode_line();
    std::shared_ptr<Line> parse_line() const;

    std::istream* stream_;
    Diagnostics& warnings_;
    std::istringstream decoded_;
    std::string text_;
    std::uint32_t number_ = 0;
};

} // namespace fgsim::gfxr
