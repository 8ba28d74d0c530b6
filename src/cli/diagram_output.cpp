#include "cli/diagram_output.hpp"

#include <algorithm>

#include "cli/console.hpp"
#include "cli/graphviz.hpp"
#include "report/diagram/dot.hpp"
#include "report/diagram/mermaid.hpp"
#include "report/overview/flowchart.hpp"
#include "report/overview/positioned_dot.hpp"
#include "report/overview/svg.hpp"
#include "support/text.hpp"

namespace fgsim::cli {
namespace {

bool is_mermaid(const std::string& path, std::optional<GraphLanguage> language) {
    return language ? *language == GraphLanguage::Mermaid : extension_of(path) == ".mmd";
}

ExitCode write_mermaid(const std::string& path, std::string_view text, const Outcome& outcome) {
    if (is_image_path(path)) {
        return usage_error("--as mermaid writes text, but " + quote(path) + " names a picture",
                           "give -o a name that ends in .mmd, or leave --as out");
    }
    return write_output(path, text, outcome);
}

} // namespace

ExitCode write_schedule(const std::string& path, const Diagram& diagram, const Outcome& outcome,
                        std::optional<GraphLanguage> language) {
    if (is_mermaid(path, language)) {
        return write_mermaid(path, mermaid_text(diagram), outcome);
    }
    const std::string dot = dot_text(diagram);
    return is_image_path(path) ? render_image(path, dot, outcome) : write_output(path, dot, outcome);
}

ExitCode write_overview(const std::string& path, const overview::Overview& picture, const Outcome& outcome,
                        std::optional<GraphLanguage> language) {
    if (is_mermaid(path, language)) {
        return write_mermaid(path, overview::flowchart_text(picture), outcome);
    }
    const overview::Drawing drawing = overview::draw(picture);
    if (extension_of(path) == ".svg") {
        return write_output(path, overview::svg_text(drawing), outcome);
    }
    // Graphviz takes the drawing's pixels for points, of which an inch has 72.
    constexpr int least_png_width = 1600;
    const int dpi = std::max(96, least_png_width * 72 / drawing.width + 1);
    const std::string dot = overview::positioned_dot_text(drawing, picture.graph);
    return is_image_path(path) ? render_image(path, dot, outcome, dpi) : write_output(path, dot, outcome);
}

} // namespace fgsim::cli
