#include "import/ue4/log_reader.hpp"

#include <algorithm>
#include <charconv>
#include <functional>
#include <set>

#include "support/limits.hpp"
#include "yaml/encoding.hpp"

namespace fgsim::ue4 {
namespace {

/// Consumes words and numbers from the front of a line, skipping the spaces between them.
class LogLineScanner {
public:
    explicit LogLineScanner(std::string_view text) : rest_(text) {}

    bool take(std::string_view word) {
        skip_spaces();
        const bool found = rest_.starts_with(word);
        rest_.remove_prefix(found ? word.size() : 0);
        return found;
    }
    bool take(std::uint32_t& number) {
        skip_spaces();
        const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
        rest_.remove_prefix(error == std::errc() ? static_cast<std::size_t>(end - rest_.data()) : 0);
        return error == std::errc();
    }
    /// Consumes the text before offset `end` and a delimiter of `end_size` bytes, and returns the trimmed text. If
    /// `end` is npos, it consumes the rest of the line.
    std::string_view take_until(std::size_t end, std::size_t end_size) {
        std::string_view text = rest_.substr(0, end);
        rest_.remove_prefix(std::min(rest_.size(), text.size() + end_size));
        text.remove_prefix(std::min(text.size(), text.find_first_not_of(blanks)));
        return text.substr(0, text.find_last_not_of(blanks) + 1);
    }
    std::string_view take_word() {
        skip_spaces();
        return take_until(rest_.find(' '), 1);
    }
    std::string_view take_quoted() { return take("'") ? take_until(rest_.rfind('\''), 1) : ""; }
    std::string_view rest() {
        skip_spaces();
        return rest_;
    }

private:
    static constexpr std::string_view blanks = " \t\r";
    void skip_spaces() { rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(blanks))); }

    std::string_view rest_;
};

/// Parses the description of a texture, such as "2D 504x246 PF_FloatRGBA RT VRam", "3D 32x32x32 ..." or "Cube[6] 128
/// ...".
void read_description(std::string_view text, NodeOutput& output) {
    LogLineScanner scanner(text);
    Resource texture;
    Extent& size = texture.size;
    const bool cube = scanner.take("Cube");
    const bool volume = !cube && scanner.take("3D");
    bool valid = (cube || volume || scanner.take("2D")) &&
                 (!scanner.take("[") || (scanner.take(texture.layers) && scanner.take("]"))) &&
                 scanner.take(size.width);
    size.height = size.width;
    valid = valid && (cube || (scanner.take("x") && scanner.take(size.height))) &&
            (!volume || (scanner.take("x") && scanner.take(size.depth)));
    const std::uint32_t faces = cube ? 6 : 1;
    output.description = text;
    if (!valid || std::min({size.width, size.height, size.depth, texture.layers}) == 0 ||
        std::max({size.width, size.height, size.depth}) > limits::extent || texture.layers > limits::layers / faces) {
        return;
    }
    texture.layers *= faces;
    texture.format = Format::named(scanner.take_word());
    std::set<std::string_view> flags;
    while (!scanner.rest().empty()) {
        if (std::uint32_t samples = 0; scanner.take(samples) && scanner.take("xMSAA")) {
            texture.samples = std::max(samples, 1U);
        }
        flags.insert(scanner.take_word());
    }
    output.only_uav = flags.contains("UAV") && !flags.contains("RT");
    output.texture = std::move(texture);
}

/// Builds graphs from a log, one line at a time. A title line or a repeated node number starts a new graph.
class LogReader {
public:
    explicit LogReader(DiagnosticCollector& collector) : collector_(collector) {}
    std::vector<CompositionGraph> graphs;

    /// Reads one line. Any text before the first marker is the log's own prefix, and is ignored.
    void read(std::string_view line, const std::function<Location(std::size_t)>& location_at) {
        constexpr std::string_view title = "FRenderingCompositePassContext:Debug";
        std::size_t start = std::string_view::npos;
        for (const std::string_view marker : {title, std::string_view("ePId_Input"), std::string_view("ePId_Output"),
                                              std::string_view("Dependency: Node#"), std::string_view("Node#")}) {
            start = std::min(start, line.find(marker));
        }
        if (start == std::string_view::npos) {
            return;
        }
        location_ = location_at(start);
        LogLineScanner scanner(line.substr(start));
        if (scanner.take(title)) {
            start_graph(scanner.take_quoted());
        } else if (scanner.take("Node#")) {
            read_node(scanner);
        } else if (scanner.take("ePId_Output")) {
            read_output(scanner);
        } else {
            read_input(scanner);
        }
    }

private:
    void start_graph(std::string_view name) {
        graphs.push_back({std::string(name)});
        numbers_.clear();
    }

    /// Returns the node being read. If the log is an excerpt that starts in the middle of a node, this adds that node.
    CompositionNode& node() {
        if (graphs.empty() || graphs.back().nodes.empty()) {
            add_node({.number = unknown_node_number, .location = location_});
        }
        return graphs.back().nodes.back();
    }

    void add_node(CompositionNode node) {
        if (graphs.empty() || numbers_.contains(node.number)) {
            start_graph({});
        }
        numbers_.insert(node.number);
        graphs.back().nodes.push_back(std::move(node));
    }

    void read_node(LogLineScanner& scanner) {
        // Unrelated lines can contain "Node#" too, so require a number and a quoted name.
        if (std::uint32_t number = 0; scanner.take(number) && scanner.rest().starts_with('\'')) {
            add_node({.name = std::string(scanner.take_quoted()), .number = number, .location = location_});
        }
    }

    void read_input(LogLineScanner& scanner) {
        std::uint32_t slot = 0;
        NodeOutputId from;
        node().has_input_slots = true;
        const bool has_prefix =
            (scanner.take("Dependency") || (scanner.take("ePId_Input") && scanner.take(slot))) && scanner.take(":");
        if (has_prefix && scanner.rest().empty()) {
            return;
        }
        if (has_prefix && scanner.take("Node#") && scanner.take(from.node) && scanner.take("@") &&
            scanner.take("ePId_Output") && scanner.take(from.output)) {
            node().inputs.push_back({from, std::string(scanner.take_quoted())});
        } else {
            collector_.report(Code::Syntax, location_, "this input cannot be read",
                              "it should be as in ePId_Input0: Node#4 @ ePId_Output0 'Name'");
        }
    }

    void read_output(LogLineScanner& scanner) {
        std::uint32_t slot = 0;
        if (!scanner.take(slot) || !scanner.take("(") || scanner.rest().find(')') == std::string_view::npos) {
            collector_.report(Code::Syntax, location_, "this output cannot be read",
                              "it should be as in ePId_Output0 (2D 504x246 PF_FloatRGBA RT) Name Dep: 1");
            return;
        }
        NodeOutput output;
        read_description(scanner.take_until(scanner.rest().find(')'), 1), output);
        output.texture.name = scanner.take_until(scanner.rest().rfind("Dep:"), 4);
        if (std::uint32_t consumers = 0; scanner.take(consumers)) {
            output.consumers = consumers;
        }
        if (!node().outputs.emplace(slot, std::move(output)).second) {
            collector_.report(Code::DuplicateName, location_, "the node has this output already",
                              "a line such as Node#4 'Name' may be missing above it");
        }
    }

    DiagnosticCollector& collector_;
    Location location_;
    std::set<std::uint32_t> numbers_;
};

} // namespace

std::vector<CompositionGraph> read_log(const std::shared_ptr<const Source>& source, DiagnosticCollector& collector) {
    const std::string_view text = *source->text;
    ColumnCounter columns(text);
    LogReader reader(collector);
    std::uint32_t number = 1;
    for (std::size_t start = 0; start < text.size(); ++number) {
        const std::size_t end = std::min(text.find('\n', start), text.size());
        reader.read(text.substr(start, end - start), [&](std::size_t offset) {
            return Location{source, number, columns.column(start + offset, offset)};
        });
        start = end + 1;
    }
    std::erase_if(reader.graphs, [](const CompositionGraph& graph) { return graph.nodes.empty(); });
    return std::move(reader.graphs);
}

} // namespace fgsim::ue4
