#pragma once

#include <map>

#include <fgsim/diagnostic.hpp>

namespace fgsim {

struct Frame;

/// Collects diagnostics up to a limit for each code, and counts the rest.
class DiagnosticCollector {
public:
    DiagnosticCollector() = default;
    /// Drops the warnings that the frame allows. They do not count towards the limit.
    explicit DiagnosticCollector(const Frame& frame);

    /// `make` is called only where it must be, as a good message can be costly.
    template <class Make>
    void report(Code code, Make make) {
        if (must_see(code)) {
            add(code, make());
        }
    }
    void report(Code code, const Location& location, std::string message, std::string help);

    bool has_errors() const { return fgsim::has_errors(diagnostics_); }
    /// In the order of their places.
    Diagnostics take();

private:
    /// If not, it is already allowed or counted.
    bool must_see(Code code);
    void add(Code code, Diagnostic diagnostic);

    const Frame* frame_ = nullptr;
    /// The codes that some pass or resource allows.
    std::vector<Code> allowed_in_places_;
    Diagnostics diagnostics_;
    std::map<Code, std::size_t> counts_;
};

/// Whether the frame's own `allow` hides this code.
bool allows(const Frame& frame, Code code);

/// By file in order of first appearance, then by line and column.
void sort_by_location(Diagnostics& diagnostics);

} // namespace fgsim
