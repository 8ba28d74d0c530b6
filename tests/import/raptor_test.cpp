#include <fmt/format.h>

#include "import/raptor/raptor.hpp"
#include "io/samples.hpp"

using namespace fgsim;
using namespace fgsim::samples;

namespace {

Diagnostic only_error(const std::string& passes) {
    const auto result = import_raptor(R"({"passes": [)" + passes + "]}", "graph.json");
    CHECK_FALSE(result.value.has_value());
    REQUIRE_MESSAGE(result.diagnostics.size() == 1, messages(result.diagnostics));
    CHECK(result.diagnostics[0].location.line == 1);
    return result.diagnostics[0];
}

std::string pass(std::string_view name, std::string_view input, std::string_view output) {
    return fmt::format(R"({{"name": "{}", "inputs": [{{"type": "buffer", "name": "{}"}}], )"
                       R"("outputs": [{{"type": "buffer", "name": "{}"}}]}})",
                       name, input, output);
}

} // namespace

TEST_CASE("a graph with every feature of Raptor's format gives the expected frame") {
    const Imported imported =
        import_raptor(project_file("tests/import/raptor-sample.json"), "a/raptor-sample.json").value.value();
    CHECK(imported.yaml == project_file("tests/import/raptor-sample.yaml"));

    std::string order;
    for (const Pass& each : valid_frame(imported.yaml).passes) {
        order += each.enabled ? each.name + ' ' : "";
    }
    CHECK(order == "early reduce cull late shade glass lines resolve readback ");

    std::size_t comments = 0;
    for (std::size_t at = 0; (at = imported.yaml.find("# Assumed: ", at + 1)) != std::string::npos;) {
        ++comments;
    }
    CHECK(imported.assumptions == comments);
}

TEST_CASE("a target that is loaded before anything wrote it is imported") {
    const auto imported =
        import_raptor(R"({"passes": [{"name": "accumulate", "outputs": [{"type": "attachment", "name": "sum",
        "format": "VK_FORMAT_R32_SFLOAT", "load_operation": "load"}]}]})",
                      "graph.json");
    const Frame frame = valid_frame(imported.value.value().yaml);
    CHECK(frame.passes[PassId(0)].uses.at(0).access == Access::Modify);
    CHECK(frame.resources[ResourceId(0)].import_state == StateSet(State::ColorTarget));
}

TEST_CASE("a broken graph gets one error with a location") {
    CHECK(only_error("").code == Code::BadValue);
    CHECK(only_error("{").code == Code::Syntax);
    CHECK(only_error("7").code == Code::BadValue);
    CHECK(only_error(R"({"name": "a"}, {"name": "a"})").code == Code::DuplicateName);
    CHECK(only_error(R"({"name": "a", "inputs": [{"type": "textur", "name": "t"}]})").help ==
          "did you mean 'texture'?");
    CHECK(only_error(R"({"name": "a", "outputs": [{"type": "attachment", "name": "t"}]})").message ==
          "pass 'a': an output needs 'format'");
    CHECK(only_error(R"({"name": "a", "outputs": [{"type": "texture", "name": "t", "resolution": [0, 4]}]})").code ==
          Code::BadValue);
    const Diagnostic loop = only_error(pass("a", "z", "x") + ',' + pass("b", "x", "y") + ',' + pass("c", "y", "z"));
    CHECK(loop.code == Code::Cycle);
    CHECK(loop.message.ends_with("'b' -> 'c' -> 'a' -> 'b'"));
}
