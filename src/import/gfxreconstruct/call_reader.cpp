#include "import/gfxreconstruct/call_reader.hpp"

#include <array>
#include <charconv>
#include <istream>
#include <limits>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "support/limits.hpp"
#include "support/text.hpp"
#include "support/utf8.hpp"
#include "yaml/encoding.hpp"

namespace fgsim::gfxr {

using Json = nlohmann::json;

/// One parsed line of the file. It owns the JSON that the values of its call point into.
struct CaptureLine {
    Json json;
    std::uint32_t number = 0;
    std::string function = "this line";
};

namespace {

constexpr const char* convert_help = "give the .jsonl file that gfxrecon-convert makes of a capture";

const Json& json_of(const void* node) {
    return *static_cast<const Json*>(node);
}

const void* node_of(const Json& json) {
    return json.is_null() ? nullptr : &json;
}

[[noreturn]] void throw_error(Code code, std::string message, std::uint32_t line, std::string help) {
    throw CaptureError(
        {.code = code, .message = std::move(message), .location = {.line = line}, .help = std::move(help)});
}

/// gfxrecon-convert prints floats as C does, including nan and inf, which are not valid JSON. The importer reads no
/// floats, so it replaces these with 0.0.
void replace_nan_and_inf(std::string& text) {
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::string_view word = std::string_view(text).substr(at, 3);
        if (text[at] == '\\') {
            ++at;
        } else if (text[at] == '"') {
            quoted = !quoted;
        } else if (!quoted && (word == "nan" || word == "inf")) {
            text.replace(at, 3, "0.0");
        }
    }
}

/// True if the first line shows that the file cannot be split at '\n' bytes. The file is then UTF-16, which
/// PowerShell's redirection writes, or its lines end in a carriage return alone.
bool needs_whole_file_decoding(std::string_view line) {
    return line.starts_with("\xff\xfe") || line.starts_with("\xfe\xff") ||
           line.substr(0, 2).find('\0') != std::string_view::npos ||
           line.substr(0, line.size() - 1).find('\r') != std::string_view::npos;
}

std::string base_function_name(std::string_view name) {
    for (const std::string_view suffix : {"KHR", "EXT", "AMD", "NV", "2"}) {
        name.remove_suffix(name.ends_with(suffix) ? suffix.size() : 0);
    }
    return std::string(name.substr(name.starts_with("vk") ? 2 : 0));
}

} // namespace

CallValue CallValue::operator[](std::string_view key) const {
    if (node_ == nullptr) {
        return *this;
    }
    if (!json_of(node_).is_object()) {
        expected("an object");
    }
    const auto found = json_of(node_).find(std::string(key));
    return {*line_, found == json_of(node_).end() ? nullptr : node_of(*found), key};
}

std::vector<CallValue> CallValue::items() const {
    std::vector<CallValue> values;
    if (node_ != nullptr) {
        if (!json_of(node_).is_array()) {
            expected("a list");
        }
        for (const Json& each : json_of(node_)) {
            values.emplace_back(*line_, node_of(each), key_);
        }
    }
    return values;
}

CallValue CallValue::item(std::size_t index) const {
    if (node_ == nullptr || !json_of(node_).is_array() || index >= json_of(node_).size()) {
        expected("a list of at least " + pluralize(index + 1, "item"));
    }
    return {*line_, node_of(json_of(node_)[index]), key_};
}

CallValue CallValue::extension(std::string_view type) const {
    CallValue next = (*this)["pNext"];
    while (next && !next["sType"].contains(type)) {
        next = next["pNext"];
    }
    return next;
}

std::uint64_t CallValue::number() const {
    if (node_ != nullptr && json_of(node_).is_number_unsigned()) {
        return json_of(node_).get<std::uint64_t>();
    }
    if (node_ != nullptr && json_of(node_).is_string() && text().starts_with("0x")) {
        const std::string_view digits = text().substr(2);
        std::uint64_t value = 0;
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
        if (error == std::errc() && end == digits.data() + digits.size()) {
            return value;
        }
    }
    expected("a whole number from 0");
}

std::uint32_t CallValue::count() const {
    if (number() > std::numeric_limits<std::uint32_t>::max()) {
        expected("a 32-bit number");
    }
    return static_cast<std::uint32_t>(number());
}

std::int64_t CallValue::offset() const {
    if (node_ == nullptr || !json_of(node_).is_number_integer()) {
        expected("a whole number");
    }
    return json_of(node_).get<std::int32_t>();
}

Handle CallValue::handle() const {
    const bool null = node_ == nullptr || (json_of(node_).is_string() && text() == "VK_NULL_HANDLE");
    return null ? Handle::Null : Handle{number()};
}

std::string_view CallValue::text() const {
    if (node_ == nullptr || !json_of(node_).is_string()) {
        expected("text");
    }
    return json_of(node_).get_ref<const std::string&>();
}

void CallValue::fail(std::string_view problem, Code code) const {
    throw_error(code, fmt::format("{} in {} {}", quote(key_), printable(line_->function), problem), line_->number,
                "give the output of gfxrecon-convert whole and unchanged");
}

void CallValue::expected(std::string_view kind) const {
    fail(node_ == nullptr ? "is missing" : fmt::format("must be {}", kind));
}

bool CallReader::read_line() {
    text_.clear();
    ++line_number_;
    std::array<char, 4096> block{};
    while (true) {
        stream_->getline(block.data(), block.size());
        if (stream_->bad()) {
            throw_error(Code::Io, "reading the capture failed", line_number_, {});
        }
        text_.append(block.data(), static_cast<std::size_t>(stream_->gcount()) - (stream_->good() ? 1 : 0));
        if (line_number_ == 1 && text_.starts_with("GFXR")) {
            throw_error(Code::Syntax, "this is a binary capture, not JSON lines", 0, convert_help);
        }
        if (text_.size() > limits::file_bytes) {
            throw_error(Code::Limit, "the line is longer than " + describe_bytes(limits::file_bytes), line_number_,
                        convert_help);
        }
        if (stream_->good() || stream_->eof() || stream_->gcount() == 0) {
            return stream_->good() || !text_.empty();
        }
        stream_->clear(); // The block was full.
    }
}

/// Converts the whole file to UTF-8 in memory, and restarts reading at its first line.
void CallReader::decode_whole_file() {
    std::string bytes = stream_->eof() ? text_ : text_ + '\n';
    std::array<char, 4096> block{};
    while (*stream_ && bytes.size() <= limits::file_bytes) {
        stream_->read(block.data(), block.size());
        bytes.append(block.data(), static_cast<std::size_t>(stream_->gcount()));
    }
    ReadDiagnostics diagnostics;
    const auto source = decode_source(std::move(bytes), {}, diagnostics);
    warnings_ = diagnostics.take();
    if (!source) {
        throw CaptureError(std::exchange(warnings_, {}).back());
    }
    decoded_.str(*source->text);
    stream_ = &decoded_;
    line_number_ = 0;
}

/// Converts the current line to UTF-8. A debug label can hold any bytes, so invalid UTF-8 is only a warning.
void CallReader::decode_line() {
    if (valid_utf8_length(text_) == text_.size()) {
        return;
    }
    ReadDiagnostics diagnostics;
    const auto source = decode_source(text_, {}, diagnostics);
    text_ = source ? *source->text : repair_utf8(text_);
    if (warnings_.empty()) {
        Diagnostic& warning = warnings_.emplace_back();
        warning.code = Code::Encoding;
        warning.message = "this line is not UTF-8, so it and any like it were read as Windows-1252";
        warning.location.line = line_number_;
        warning.help = "check the names that are not ASCII in the frame";
    }
}

std::shared_ptr<CaptureLine> CallReader::parse_line() const {
    auto line = std::make_shared<CaptureLine>(CaptureLine{Json::parse(text_, nullptr, false), line_number_});
    if (line->json.is_discarded()) {
        std::string repaired = text_;
        replace_nan_and_inf(repaired);
        line->json = Json::parse(repaired, nullptr, false);
    }
    if (line->json.is_discarded() && stream_->eof() && line_number_ > 1) {
        throw_error(Code::Syntax, "the last line is cut short", line_number_,
                    "convert the capture again, or delete this line to import what comes before it");
    }
    if (!line->json.is_object()) {
        throw_error(Code::Syntax,
                    line->json.is_discarded() ? "the line is not valid JSON" : "the line is not a JSON object",
                    line_number_, convert_help);
    }
    return line;
}

std::optional<Call> CallReader::next() {
    while (read_line()) {
        if (line_number_ == 1 && stream_ != &decoded_ && needs_whole_file_decoding(text_)) {
            decode_whole_file();
            continue;
        }
        decode_line();
        if (text_.find_first_not_of(" \t\r") == std::string::npos) {
            continue;
        }
        const std::shared_ptr<CaptureLine> line = parse_line();
        const char* key = line->json.contains("vkFunc") ? "vkFunc" : "function";
        if (const CallValue function = CallValue(*line, &line->json, "")[key]) {
            line->function = function["name"].text();
            // Some functions return a number.
            const bool failed =
                function["return"] && line->json[key]["return"].is_string() && function["return"].contains("VK_ERROR");
            return Call{line, base_function_name(line->function), function["args"], failed};
        }
    }
    return std::nullopt;
}

} // namespace fgsim::gfxr
