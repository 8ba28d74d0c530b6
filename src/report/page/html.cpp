#include "report/page/html.hpp"

#include <span>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "report/page/html_data.hpp"

namespace fgsim {

/// The files in report/page.
std::span<const std::pair<std::string_view, std::string_view>> page_files();

namespace {

void replace_first(std::string& text, std::string_view old_text, std::string_view new_text) {
    if (const std::size_t at = text.find(old_text); at != std::string::npos) {
        text.replace(at, old_text.size(), new_text);
    }
}

/// index.html, with the files that it refers to in place of the references.
std::string empty_page() {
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

/// Inside a script element only '<' means anything to HTML, and JSON has it only in strings.
std::string inert(std::string_view json) {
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

std::string html_page(const Outcome& outcome, bool ok) {
    std::string page = empty_page();
    replace_first(page, "@DATA@", inert(page_data(outcome, ok)));
    return page;
}

} // namespace fgsim
