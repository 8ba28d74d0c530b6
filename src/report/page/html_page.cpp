#include "report/page/html_page.hpp"

#include <span>
#include <string_view>
#include <utility>

#include <fmt/format.h>

namespace fgsim {

/// The HTML, CSS and JavaScript files of report/page, as (stem, contents). The build embeds them.
std::span<const std::pair<std::string_view, std::string_view>> page_files();

namespace {

void replace_first(std::string& text, std::string_view old_text, std::string_view new_text) {
    if (const std::size_t at = text.find(old_text); at != std::string::npos) {
        text.replace(at, old_text.size(), new_text);
    }
}

/// Returns index.html with its style sheet and scripts inlined, but without the data.
std::string page_template() {
    std::string page;
    for (const auto& [stem, contents] : page_files()) {
        if (stem == "index") {
            page = contents;
        }
    }
    for (const auto& [stem, contents] : page_files()) {
        replace_first(page, fmt::format(R"(<link rel="stylesheet" href="{}.css">)", stem),
                      fmt::format("<style>\n{}</style>", contents));
        replace_first(page, fmt::format(R"(<script src="{}.js"></script>)", stem),
                      fmt::format("<script>\n{}</script>", contents));
    }
    return page;
}

/// Makes JSON safe inside a script element. Only '<' is special to HTML there, and JSON has '<' only inside strings,
/// where it can be escaped.
std::string escape_for_script(std::string_view json) {
    std::string text;
    text.reserve(json.size());
    for (const char character : json) {
        if (character == '<') {
            text += "\\u003c";
        } else {
            text += character;
        }
    }
    return text;
}

} // namespace

std::string html_page(const Outcome& outcome, bool ok, const PageAdvice& advice) {
    std::string page = page_template();
    replace_first(page, "@DATA@", escape_for_script(page_data(outcome, ok, advice)));
    return page;
}

} // namespace fgsim
