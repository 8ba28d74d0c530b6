#include "yaml/document.hpp"

#include <algorithm>
#include <sstream>

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/node/node.h> // Without it, clang-tidy flags parser.h's forward declaration of YAML::Node.
#include <yaml-cpp/parser.h>

#include "support/text.hpp"
#include "support/utf8.hpp"
#include "yaml/encoding.hpp"
#include "yaml/json_compat.hpp"
#include "yaml/syntax_hints.hpp"
#include "yaml/tree_builder.hpp"

namespace fgsim {
namespace {

/// Whether `text` starts with a quote that is never closed. yaml-cpp would silently read the rest of the file as one
/// string.
bool starts_unclosed_quote(std::string_view text) {
    if (!text.starts_with('"') && !text.starts_with('\'')) {
        return false;
    }
    const std::string_view escape = text.front() == '"' ? "\\" : "''";
    for (std::size_t at = 1; at < text.size(); ++at) {
        if (text[at] == escape.front() && text.substr(at).starts_with(escape)) {
            ++at;
        } else if (text[at] == text.front()) {
            return false;
        }
    }
    return true;
}

/// Returns the marker to put before the text for the parser. A '{' at the start of a file could begin a key, so
/// yaml-cpp would buffer every token up to the matching '}'. After "--- " it cannot begin a key.
std::string_view start_marker(std::string_view text) {
    return text.starts_with('{') ? "--- " : "";
}

std::string parser_input(std::string_view text) {
    // Reserving room for the marker means that a large file is copied only once.
    std::string input;
    input.reserve(start_marker(text).size() + text.size());
    input.append(text);
    input = json_as_yaml(std::move(input));
    input.insert(0, start_marker(text));
    return input;
}

/// Passes yaml-cpp's parse events on to a TreeBuilder. It converts yaml-cpp's marks to source locations, and rejects
/// text that yaml-cpp accepts but would read differently from what its author meant.
class YamlEventHandler final : public YAML::EventHandler {
public:
    YamlEventHandler(const std::shared_ptr<const Source>& source, TreeBuilder& tree)
        : source_(source), text_(*source->text), marker_length_(static_cast<int>(start_marker(text_).size())),
          columns_(text_), tree_(tree) {}

    void OnDocumentStart(const YAML::Mark& mark) override { document_start_ = mark; }
    void OnDocumentEnd() override {}
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override { tree_.add_alias(node_at(mark), anchor); }
    void OnSequenceEnd() override { tree_.close(); }
    void OnMapEnd() override { tree_.close(); }

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        Node node = node_at(mark);
        const std::string_view word = null_word(mark);
        if (word.empty()) {
            reject_comment_as_key(mark);
            tree_.add_empty(node, anchor);
        } else {
            node.plain = true;
            tree_.add_scalar(node, word, anchor);
        }
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        Node node = node_at(mark);
        node.plain = std::string_view(tag) == "?";
        // yaml-cpp also gives quoted text the tag "!", so the source text decides whether a tag was written.
        if (tag.starts_with('!') && (tag.size() > 1 || text_from(mark).starts_with('!'))) {
            tree_.stop(Code::Syntax, node, "YAML reads this '!' as the start of a tag, and fgsim does not use tags",
                       "for a condition write 'not', as in 'not taa'; put other text in quotes");
        }
        if (!node.plain && starts_unclosed_quote(text_from(mark))) {
            tree_.stop(Code::Syntax, node, "this quote is never closed", "add the closing quote");
        }
        if (node.plain && value.find('"') != std::string::npos) {
            reject_comment_as_key(mark);
        }
        // Up to its first line break, a plain scalar equals its source text, so an offset in one is an offset in the
        // other.
        if (const auto space = node.plain && !columns_.is_ascii() ? find_no_break_space(value) : std::nullopt) {
            stop_with_hint(*space, mark);
        }
        // Most values equal their source text, and need no copy. The others are copied and repaired, because yaml-cpp
        // decodes the escapes \_ and \N to single bytes, which are not valid UTF-8.
        const std::string_view written =
            text_.substr(std::min(offset(mark) + (node.plain ? 0 : 1), text_.size()), value.size());
        tree_.add_scalar(node, same_key(written, value) ? written : tree_.copy_text(repair_utf8(value)), anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        tree_.open(node_at(mark, Node::Kind::List), anchor);
    }

    void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        tree_.open(node_at(mark, Node::Kind::Map), anchor);
    }

    Node node_at(const YAML::Mark& mark, Node::Kind kind = Node::Kind::Empty) {
        return {.source = &source_,
                .line = static_cast<std::uint32_t>(std::max(mark.line, 0)) + 1,
                .column = columns_.column(offset(mark), static_cast<std::size_t>(std::max(
                                                            mark.column - (mark.line == 0 ? marker_length_ : 0), 0))),
                .kind = kind};
    }

    /// This overload counts lines from the start of the file, so it is too slow for anything but errors.
    Node node_at(std::size_t at) const { return location_after(text_.substr(0, at), source_); }

    std::optional<SyntaxHint> pasted_syntax_near(const YAML::Mark& mark) const {
        return find_pasted_syntax(text_, offset(mark));
    }

    std::optional<SyntaxHint> malformed_key_near(const YAML::Mark& mark) const {
        return find_malformed_key_line(text_, offset(mark));
    }

    std::string_view text_from(const YAML::Mark& mark) const { return text_.substr(offset(mark)); }
    const YAML::Mark& document_start() const { return document_start_; }

    /// Finds the first tab in the indentation of the mark's line.
    std::optional<Node> indenting_tab(const YAML::Mark& mark) {
        const std::string_view line = text_.substr(text_.substr(0, offset(mark)).rfind('\n') + 1);
        const std::size_t indent = line.find_first_not_of(' ');
        if (indent == std::string_view::npos || line[indent] != '\t') {
            return std::nullopt;
        }
        Node tab = node_at(mark);
        tab.column = static_cast<std::uint32_t>(indent) + 1;
        return tab;
    }

private:
    std::size_t offset(const YAML::Mark& mark) const {
        return std::min(static_cast<std::size_t>(std::max(mark.pos - marker_length_, 0)), text_.size());
    }

    /// Within braces, YAML reads a C-style comment as a missing key, or as the start of the quoted key after it.
    void reject_comment_as_key(const YAML::Mark& mark) {
        if (const auto comment = tree_.expects_key() ? find_c_comment(text_from(mark)) : std::nullopt) {
            stop_with_hint(*comment, mark);
        }
    }

    /// Reports `hint` and stops parsing. The hint's offset is relative to `mark`.
    [[noreturn]] void stop_with_hint(const SyntaxHint& hint, const YAML::Mark& mark) {
        tree_.stop(Code::Syntax, node_at(std::min(offset(mark) + hint.offset, text_.size())), std::string(hint.message),
                   std::string(hint.help));
    }

    /// Returns the word for null that is written at `mark`, or empty text if the value is missing. yaml-cpp reports
    /// both cases alike, but `null` may be a name.
    std::string_view null_word(const YAML::Mark& mark) const {
        const std::string_view rest = text_from(mark);
        for (const std::string_view word : {"null", "Null", "NULL", "~"}) {
            if (rest.starts_with(word)) {
                // After a missing value the mark is at the next key, which may itself start with "null".
                const std::size_t next = rest.find_first_not_of(" \t", word.size());
                const bool ends = next == std::string_view::npos ||
                                  std::string_view(",]}#\r\n").find(rest[next]) != std::string_view::npos;
                return ends || tree_.expects_key() ? word : std::string_view();
            }
        }
        return {};
    }

    const std::shared_ptr<const Source>& source_;
    std::string_view text_;
    int marker_length_;
    ColumnCounter columns_;
    TreeBuilder& tree_;
    YAML::Mark document_start_;
};

void report_hint(const SyntaxHint& hint, const YamlEventHandler& events, ReadDiagnostics& diagnostics) {
    diagnostics.add(Code::Syntax, events.node_at(hint.offset), std::string(hint.message), std::string(hint.help));
}

/// Turns an error from yaml-cpp into a diagnostic that names the most likely cause.
void report_syntax(const YAML::Exception& error, YamlEventHandler& events, const TreeBuilder& tree,
                   ReadDiagnostics& diagnostics) {
    const Node origin = events.node_at(error.mark);
    const bool in_list = error.msg == YAML::ErrorMsg::END_OF_SEQ_FLOW;
    const bool left_open = (in_list || error.msg == YAML::ErrorMsg::END_OF_MAP_FLOW) && tree.innermost() != nullptr;
    if (const auto hint = events.pasted_syntax_near(error.mark)) {
        report_hint(*hint, events, diagnostics);
    } else if (left_open && tree.innermost()->line == origin.line &&
               events.text_from(error.mark).find_first_not_of(" \r\n") != std::string_view::npos) {
        diagnostics.add(Code::Syntax, origin,
                        in_list ? "a ',' or ']' is missing before this" : "a ',' or '}' is missing before this",
                        "check the commas, colons and quotes up to here; quote text that holds ': '");
    } else if (left_open) {
        if (Diagnostic* added = diagnostics.add(
                Code::Syntax, *tree.innermost(), in_list ? "this '[' is not closed" : "this '{' is not closed",
                in_list ? "add the missing ']' or ','" : "add the missing '}' or ','")) {
            added->notes.push_back({"reading stopped here", origin.location()});
        }
    } else if (const auto tab = events.indenting_tab(error.mark)) {
        diagnostics.add(Code::Syntax, *tab, "this line is indented with a tab", "YAML is indented with spaces");
    } else if (error.msg == YAML::ErrorMsg::FLOW_END) {
        diagnostics.add(Code::Syntax, origin, "this bracket does not match the last one opened",
                        "close each '[' with ']' and each '{' with '}'");
    } else if (error.msg.starts_with(YAML::ErrorMsg::UNKNOWN_ANCHOR)) {
        diagnostics.add(Code::Syntax, origin, "this alias has no anchor before it",
                        "define it with '&name', or quote text that starts with '*'");
    } else if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR) {
        diagnostics.add(Code::Syntax, origin, "the file ends inside quotes", "add the missing closing quote");
    } else if (const auto malformed = events.malformed_key_near(error.mark)) {
        report_hint(*malformed, events, diagnostics);
    } else {
        diagnostics.add(
            Code::Syntax, origin, "not valid YAML: " + printable(error.msg),
            "check the indentation, commas and brackets here and on the line before; quote text that holds ': '");
    }
}

/// Reports any content after the first document, which would otherwise be silently ignored. A final "---" with nothing
/// after it is accepted.
bool ends_after_one_document(YAML::Parser& parser, YamlEventHandler& events, TreeBuilder& tree,
                             ReadDiagnostics& diagnostics) {
    while (parser.HandleNextDocument(events)) {
        const bool marked = events.text_from(events.document_start()).starts_with("---");
        if (const auto hint = marked ? std::nullopt : events.pasted_syntax_near(events.document_start())) {
            report_hint(*hint, events, diagnostics);
            return false;
        }
        if (tree.take_root().kind != Node::Kind::Empty || !marked) {
            diagnostics.add(Code::Syntax, events.node_at(events.document_start()),
                            marked ? "a second document starts here" : "text follows the end of the document",
                            marked ? "keep one document in each file"
                                   : "check the indentation and the brackets before it");
            return false;
        }
    }
    return true;
}

} // namespace

std::optional<Document> Document::parse(std::string text, const std::string& path, ReadDiagnostics& diagnostics,
                                        ParseOptions options) {
    Document document;
    std::shared_ptr<const Source>& source = document.storage_->source;
    source = decode_source(std::move(text), path, diagnostics);
    if (!source) {
        return std::nullopt;
    }
    if (options.reached_through) {
        source = std::make_shared<const Source>(Source{source->path, source->text, std::move(options.reached_through)});
    }
    TreeBuilder tree(document.storage_->arena, diagnostics, options.max_items);
    YamlEventHandler events(source, tree);
    try {
        std::istringstream stream(parser_input(*source->text));
        YAML::Parser parser(stream);
        parser.HandleNextDocument(events);
        document.root_ = tree.take_root();
        if (document.root_.kind == Node::Kind::Empty) {
            document.root_ = events.node_at(YAML::Mark());
        }
        if (ends_after_one_document(parser, events, tree, diagnostics)) {
            return document;
        }
    } catch (const YAML::Exception& error) {
        report_syntax(error, events, tree, diagnostics);
    } catch (const ParseStopped&) {
        return std::nullopt;
    }
    return std::nullopt;
}

} // namespace fgsim
