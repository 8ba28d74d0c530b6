#pragma once

#include <map>
#include <tuple>

#include "rhi/happens_before.hpp"

namespace fgsim::rhi {

/// Where several are found at one command, the first here explains the rest.
enum class Fault : std::uint8_t {
    // `other` should be done before `at`, and no fence says so.
    UnfencedTransfer,
    Race,
    AliasRace,
    After,
    // `other` is the half that `at` does not match, if there is one.
    SplitInterrupted,
    SplitNotBegun,
    SplitNotEnded,
    SplitMismatch,
    NotAcquired,
    NotReleased,
    TransferMismatch,
    /// `other` is the owner's last use, and `cause` the first use elsewhere.
    NotTransferred,
    /// `cause` is the claim that took the memory.
    Evicted,
    CopyQueueState,
    // `other` put it in the state that was found.
    PassState,
    BarrierState,
    FinalState,
    /// `cause` destroyed the contents, or wrote the ones that were found.
    WrongContents,
    Unclaimed,
    Uninitialized,
    Hazard,
};

/// One write: by a pass in a frame, or, with no pass, what the resource arrived with.
struct Version {
    PassId writer;
    std::uint32_t frame = 0;
    bool operator==(const Version&) const = default;
};

struct Finding {
    Fault fault = Fault::Race;
    /// The command may be invalid if `at_frame_end`.
    Moment at;
    Moment other;
    Moment cause;
    bool at_frame_end = false;
    ResourceId resource;
    ResourceId neighbor;
    bool previous = false;
    /// For a fault of order: whether `at` and `other` write.
    bool writes = false;
    bool other_writes = false;
    StateSet found;
    StateSet wanted;
    std::optional<Version> held;
    Version expected;
    /// Whether the expected write had happened by then.
    bool written = false;
    std::vector<SubresourceBox> boxes;
};

/// The wait that would order a race.
struct Mend {
    /// The last command that must be done, and the signal that follows it, if one can be used.
    Moment after;
    CommandId signal;
    Moment before;
    /// Other unordered pairs that it mends too.
    std::size_t also = 0;
};

/// Gathers what the replay finds in every cell and frame, and reports each slip once.
class Findings {
public:
    Findings(const Program& program, const Timeline& timeline) : program_(program), timeline_(timeline) {}

    void add(Finding finding);
    void report(DiagnosticCollector& collector);

private:
    const Program& program_;
    const Timeline& timeline_;
    std::map<std::tuple<Fault, ResourceId, bool, CommandId, CommandId, CommandId>, Finding> findings_;
};

Code code_of(const Finding& finding);
/// `mend` is there for the faults of order that a wait can mend.
Diagnostic explain(const Program& program, const Finding& finding, const Mend* mend);

} // namespace fgsim::rhi
