#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "rhi/findings.hpp"

namespace fgsim::rhi {

/// Puts one finding into words. Frames count from 1.
class Explanation {
public:
    Explanation(const Program& program, const Finding& finding, const Mend* mend);

    Diagnostic write();

private:
    // Words that all findings share.
    void choose();
    const Resource& resource() const;
    std::string neighbor() const;
    bool shares_only_a_page() const;
    std::string part() const;
    std::string queue_of(Moment moment) const;
    std::string place(Moment moment) const;
    std::string when(std::uint32_t frame) const;
    /// Leaves out the name of the finding's own resource, which the message gives once.
    std::string command(Moment moment) const;
    std::string who(Moment moment) const;
    Barrier barrier(StateSet from, StateSet to) const;
    std::string advise_barrier(StateSet from, StateSet to) const;

    // explain_order.cpp
    std::string_view verb(Moment moment, bool writes) const;
    std::string conflict() const;
    std::string advise_wait() const;
    void race();
    void hazard();
    void alias_overlap();
    void after();

    // explain_halves.cpp: split barriers and transfers of ownership.
    Barrier other_half(Moment half) const;
    void second_half_missing();
    void first_half_missing();
    void halves_differ();
    void not_transferred();

    // explain_states.cpp
    void copy_queue_state();
    std::string origin_of_state() const;
    /// The state that the pass wants, with those that later readers on its queue count on.
    StateSet state_for_readers() const;
    void wrong_state();
    void final_state();

    // explain_contents.cpp
    std::string version(const Version& write) const;
    std::string demand() const;
    std::string advise_keeping() const;
    void wrong_contents();
    void uninitialized();

    const Program& program_;
    const Finding& finding_;
    const Mend* mend_;
    Subresources range_;
    std::string message_;
    std::string help_;
    std::vector<std::pair<Moment, std::string>> notes_;
};

} // namespace fgsim::rhi
