#pragma once

#include <map>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

struct Frame;

/// Collects the diagnostics of one stage. It keeps a limited number for each code, and only counts the rest.
class DiagnosticCollector {
public:
    DiagnosticCollector() = default;
    /// A collector that drops the warnings which the frame allows. They do not count toward the limit.
    explicit DiagnosticCollector(const Frame& frame);

    /// Calls `make` only if the diagnostic may be shown, because a good message can be costly to build.
    template <class Make>
    void report(Code code, Make make) {
        if (needs_diagnostic(code)) {
            add(code, make());
        }
    }
    void report(Code code, const Location& location, std::string message, std::string help);

    bool has_errors() const { return fgsim::has_errors(diagnostics_); }
    /// Returns the diagnostics, sorted by location.
    Diagnostics take();

private:
    /// Returns false if the code is allowed for the whole frame, or is past its limit. It counts the latter.
    bool needs_diagnostic(Code code);
    void add(Code code, Diagnostic diagnostic);

    const Frame* frame_ = nullptr;
    /// The codes that some pass or resource allows.
    std::vector<Code> allowed_on_entities_;
    Diagnostics diagnostics_;
    std::map<Code, std::size_t> counts_;
};

/// Whether the frame's own `allow` hides this code.
bool allows(const Frame& frame, Code code);

/// Sorts by file, in the order in which the files first appear, and then by line and column.
void sort_by_location(Diagnostics& diagnostics);

} // namespace fgsim
