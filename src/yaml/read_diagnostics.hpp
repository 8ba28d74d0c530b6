#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>

#include "yaml/node.hpp"

namespace fgsim {

/// Collects a reader's diagnostics: each fault once, however many aliases lead to it, and not too many of one code.
class ReadDiagnostics {
public:
    /// While it lives, messages start with what is being read: "pass 'Blur': ...".
    class MessagePrefix {
    public:
        MessagePrefix(ReadDiagnostics& diagnostics, std::string_view noun, std::string_view name);
        MessagePrefix(const MessagePrefix&) = delete;
        MessagePrefix& operator=(const MessagePrefix&) = delete;
        ~MessagePrefix();

    private:
        ReadDiagnostics& diagnostics_;
    };

    /// The new diagnostic, to add notes to until `take`. Null if it was left out.
    Diagnostic* add(Code code, const Node& node, std::string message, std::string help);
    void add_duplicate(const Node& node, const Location& first, std::string message, std::string help);
    /// Counts a fault that an earlier diagnostic covers.
    void add_repeat() { ++count_; }

    /// Whether one more of this code would be shown, and so is worth a search for its help.
    bool wants(Code code) const;
    /// All errors so far, shown or not. Compare two counts to learn whether the reading between them went well.
    std::size_t count() const { return count_; }

    bool has_errors() const;

    /// In the order of the file.
    Diagnostics take();
    /// The diagnostics, with the value unless one of them is an error.
    template <class Value>
    Result<Value> result(Value value) {
        Diagnostics all = take();
        return {fgsim::has_errors(all) ? std::nullopt : std::optional(std::move(value)), std::move(all)};
    }

private:
    /// By line and column.
    std::multimap<std::pair<std::uint32_t, std::uint32_t>, Diagnostic> diagnostics_;
    std::map<Code, std::size_t> tallies_;
    std::set<std::tuple<std::string, std::uint32_t, std::uint32_t, std::string>> shown_;
    std::size_t count_ = 0;
    std::string_view noun_;
    std::string_view name_;
};

/// A user's text in quotes, cut short if it would swamp a message.
std::string quote_briefly(std::string_view text);
/// "did you mean 'X'?"
std::string did_you_mean(std::string_view suggestion);

} // namespace fgsim
