#include <fmt/format.h>

#include "io/frame/frame_writer.hpp"
#include "report/advice/advice_phrases.hpp"
#include "report/json/json_value.hpp"
#include "support/text.hpp"
#include "yaml/document.hpp"

namespace fgsim {
namespace {

/// Converts what the frame writer wrote. That quotes every name which would otherwise be a number or a flag.
JsonValue node_to_json(const Node& node) {
    if (node.is_scalar()) {
        const bool is_literal = node.plain && JsonValue::accept(node.text());
        return is_literal ? JsonValue::parse(node.text()) : JsonValue(node.text());
    }
    JsonValue json = node.is_map() ? JsonValue::object() : JsonValue::array();
    for (const Entry& entry : node.entries()) {
        json[std::string(entry.key.text())] = node_to_json(entry.value);
    }
    for (const Node& item : node.items()) {
        json.push_back(node_to_json(item));
    }
    return json;
}

} // namespace

std::string changed_frame_yaml(const AdviceReport& report, const Advice& advice, const std::string& path) {
    std::vector<std::string> header{fmt::format("Written by fgsim advise from {}, with advice {} ({}):",
                                                quote(report.outcome.file), advice.id, kind_label(advice.kind)),
                                    advice.message};
    for (const std::string& step : advice.steps) {
        header.push_back("- " + step);
    }
    for (const std::string& risk : advice.risks) {
        header.push_back("Risk: " + risk);
    }
    header.insert(header.end(),
                  {"",
                   "Parameters, groups and included files are expanded here, and the source's comments are left out.",
                   fmt::format("This command gives {}:", figures_text(advice.figures)),
                   check_command(report.outcome, report.arguments, advice, path)});
    return frame_to_yaml(advice.frame, {.header = std::move(header)});
}

std::string changed_frame_json(const Advice& advice) {
    ReadDiagnostics diagnostics;
    const std::optional<Document> document = Document::parse(frame_to_yaml(advice.frame), "", diagnostics);
    return json_text(node_to_json(document.value().root()), 2) + '\n';
}

} // namespace fgsim
