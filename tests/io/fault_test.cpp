#include <fmt/format.h>

#include "io/device/device_reader.hpp"
#include "io/plan/plan_reader.hpp"
#include "io/samples.hpp"
#include "support/limits.hpp"
#include "yaml/document.hpp"

using namespace fgsim;
using namespace fgsim::samples;

namespace {

/// Removes the marks from `text`, and returns their locations as "line:column ".
std::string take_marks(std::string& text) {
    constexpr std::string_view mark = "‸";
    std::string locations;
    int line = 1;
    int column = 1;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text.compare(at, mark.size(), mark) == 0) {
            locations += fmt::format("{}:{} ", line, column);
            text.erase(at, mark.size());
        }
        column += (text[at] & 0xc0) != 0x80 ? 1 : 0;
        if (text[at] == '\n') {
            ++line;
            column = 1;
        }
    }
    return locations;
}

std::string words(const Entry* entry) {
    std::string text;
    for (const Node& item : entry != nullptr ? entry->value.as_list() : std::span<const Node>()) {
        text += fmt::format("{} ", item.text());
    }
    return text;
}

Diagnostics read_as(std::string_view kind, const std::string& text, std::string& invalid) {
    if (kind == "device") {
        return read_device(text, "case").diagnostics;
    }
    if (kind == "plan") {
        const Frame frame = valid_frame(project_file("tests/io/every-key.frame.yaml"));
        const auto plan = read_plan(text, "case", frame, *builtin_device("generic"));
        CHECK_FALSE(plan.value.has_value());
        return plan.diagnostics;
    }
    const LoadedFrame loaded = read_frame(text, "case");
    CHECK(loaded.invalid.any);
    for (const ResourceId id : loaded.invalid.resources) {
        invalid += loaded.frame.resources[id].name + ' ';
    }
    for (const PassId id : loaded.invalid.passes) {
        invalid += loaded.frame.passes[id].name + ' ';
    }
    return loaded.diagnostics;
}

Code only_code(const std::string& text) {
    const Diagnostics diagnostics = read_frame(text, "case").diagnostics;
    REQUIRE(diagnostics.size() == 1);
    return diagnostics[0].code;
}

} // namespace

TEST_CASE("each mistake gives exactly the expected diagnostics, at the marked locations") {
    ReadDiagnostics read_errors;
    const auto cases = Document::parse(project_file("tests/io/faults.yaml"), "faults.yaml", read_errors);
    REQUIRE(read_errors.count() == 0);
    REQUIRE_FALSE(cases->root().items().empty());
    for (const Node& test_case : cases->root().items()) {
        const Entry& input = test_case.entries().front();
        std::string text(input.value.text());
        const std::string marks = take_marks(text);
        std::string invalid;
        const Diagnostics diagnostics = read_as(input.key.text(), text, invalid);
        const std::string output = messages(diagnostics);
        INFO("faults.yaml:", test_case.line, "\n", output);
        std::string codes;
        std::string locations;
        for (const Diagnostic& each : diagnostics) {
            codes += fmt::format("{} ", name(each.code));
            locations += fmt::format("{}:{} ", each.location.line, each.location.column);
            CHECK_FALSE(each.help.empty());
        }
        CHECK(codes == words(test_case.find("errors")));
        CHECK(locations == marks);
        CHECK(invalid == words(test_case.find("invalid")));
        if (const Entry* says = test_case.find("says")) {
            CHECK(output.find(says->value.text()) != std::string::npos);
        }
    }
}

TEST_CASE("an encoding is guessed only if no byte contradicts it") {
    CHECK(only_code("name: caf\xe9") == Code::Encoding);
    CHECK(only_code("name: \xc3\xa9 caf\xe9") == Code::Syntax);
    CHECK(only_code("name: \x81") == Code::Syntax);
    CHECK(only_code(std::string("\xff\xfen\0a", 5)) == Code::Syntax);
    CHECK(only_code(std::string("\xff\xfe\x00\xd8n\0", 6)) == Code::Syntax);
}

TEST_CASE("nesting and alias expansion are bounded") {
    CHECK(only_code("passes: " + std::string(10'000, '[')) == Code::Limit);
    std::string wide = "a0: &a0 [x, x]\n";
    std::string deep = wide;
    for (int level = 1; level < 100; ++level) {
        wide += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", level, level - 1);
        deep += fmt::format("a{0}: &a{0} [*a{1}]\n", level, level - 1);
    }
    CHECK(only_code(wide) == Code::Limit);
    CHECK(only_code(deep) == Code::Limit);
}

TEST_CASE("diagnostics of one code are capped, and the rest counted") {
    std::string text = "passes:\n";
    for (std::size_t pass = 0; pass < limits::diagnostics + 25; ++pass) {
        text += fmt::format("- {{name: P{}, cost: 1}}\n", pass);
    }
    const Diagnostics diagnostics = read_frame(text + "- {name: Z, reads: Nothing}", "case").diagnostics;
    REQUIRE(diagnostics.size() == limits::diagnostics + 1);
    CHECK(diagnostics[limits::diagnostics].code == Code::UnknownName);
    const auto& notes = diagnostics[limits::diagnostics - 1].notes;
    REQUIRE(notes.size() == 1);
    CHECK(notes.front().message.starts_with("25 more"));
}
