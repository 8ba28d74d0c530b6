#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>

#include "yaml/node.hpp"

namespace fgsim {

/// Collects the diagnostics of reading a file. It shows each error once, however many aliases or repetitions lead to
/// it, and limits how many it shows of one code.
class ReadDiagnostics {
public:
    /// While this object exists, each message starts with the entity that is being read: "pass 'Blur': ...".
    class MessagePrefix {
    public:
        MessagePrefix(ReadDiagnostics& diagnostics, std::string_view noun, std::string_view name);
        MessagePrefix(const MessagePrefix&) = delete;
        MessagePrefix& operator=(const MessagePrefix&) = delete;
        ~MessagePrefix();

    private:
        ReadDiagnostics& diagnostics_;
    };

    /// Returns the new diagnostic, to which notes can be added until `take` is called. Returns null if the diagnostic
    /// is a duplicate or is over the limit for its code.
    Diagnostic* add(Code code, const Node& node, std::string message, std::string help);
    void add_duplicate(const Node& node, const Location& first, std::string message, std::string help);
    /// Counts an error that is not shown, because an earlier diagnostic covers it.
    void count_suppressed_error() { ++count_; }

    /// Whether another diagnostic of this code would be shown. If not, the caller can skip searching for a suggestion.
    bool will_show(Code code) const;
    /// The number of errors so far, shown or not. Compare the counts before and after a step to see if it failed.
    std::size_t count() const { return count_; }

    bool has_errors() const;

    /// Removes and returns the diagnostics, sorted by line and column.
    Diagnostics take();
    /// Removes and returns the diagnostics, together with `value` if none of them is an error.
    template <class Value>
    Result<Value> result(Value value) {
        Diagnostics all = take();
        return {fgsim::has_errors(all) ? std::nullopt : std::optional(std::move(value)), std::move(all)};
    }

private:
    /// The key is the line and column.
    std::multimap<std::pair<std::uint32_t, std::uint32_t>, Diagnostic> diagnostics_;
    std::map<Code, std::size_t> counts_by_code_;
    std::set<std::tuple<std::string, std::uint32_t, std::uint32_t, std::string>> shown_;
    std::size_t count_ = 0;
    std::string_view noun_;
    std::string_view name_;
};

/// Quotes text from the user, and truncates it if it is too long for a message.
std::string quote_briefly(std::string_view text);
/// Returns "did you mean 'X'?".
std::string did_you_mean(std::string_view suggestion);

} // namespace fgsim
