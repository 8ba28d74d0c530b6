#include "diagnostics/codes.hpp"

#include <algorithm>
#include <array>

namespace fgsim {
namespace {

constexpr auto code_table = std::to_array<CodeInfo>({
    {Code::Io, "io", Severity::Error},
    {Code::Syntax, "syntax", Severity::Error},
    {Code::UnknownKey, "unknown-key", Severity::Error},
    {Code::BadValue, "bad-value", Severity::Error},
    {Code::DuplicateName, "duplicate-name", Severity::Error},
    {Code::UnknownName, "unknown-name", Severity::Error},
    {Code::BadRange, "bad-range", Severity::Error},
    {Code::Limit, "limit", Severity::Error},
    {Code::Encoding, "encoding", Severity::Warning},
    {Code::UndefinedRead, "undefined-read", Severity::Error},
    {Code::DiscardedRead, "discarded-read", Severity::Error},
    {Code::ConflictingUse, "conflicting-use", Severity::Error},
    {Code::IllegalUse, "illegal-use", Severity::Error},
    {Code::IllegalQueue, "illegal-queue", Severity::Error},
    {Code::AttachmentMismatch, "attachment-mismatch", Severity::Error},
    {Code::Cycle, "cycle", Severity::Error},
    {Code::Budget, "budget", Severity::Error},
    {Code::UnusedResource, "unused-resource", Severity::Warning},
    {Code::UnreadWrite, "unread-write", Severity::Warning},
    {Code::ExtentMismatch, "extent-mismatch", Severity::Warning},
    {Code::NothingKept, "nothing-kept", Severity::Warning},
    {Code::UniformPadding, "uniform-padding", Severity::Warning},
    {Code::StateMismatch, "state-mismatch", Severity::Error},
    {Code::Race, "race", Severity::Error},
    {Code::Hazard, "hazard", Severity::Error},
    {Code::AliasOverlap, "alias-overlap", Severity::Error},
    {Code::WrongContents, "wrong-contents", Severity::Error},
    {Code::FinalState, "final-state", Severity::Error},
    {Code::MissingPass, "missing-pass", Severity::Error},
    {Code::DuplicatePass, "duplicate-pass", Severity::Error},
    {Code::Order, "order", Severity::Error},
    {Code::Deadlock, "deadlock", Severity::Error},
    {Code::BadPlacement, "bad-placement", Severity::Error},
    {Code::BadSplit, "bad-split", Severity::Error},
    {Code::BadMerge, "bad-merge", Severity::Error},
    {Code::Ownership, "ownership", Severity::Error},
    {Code::UninitializedAlias, "uninitialized-alias", Severity::Error},
    {Code::MemorylessEscape, "memoryless-escape", Severity::Error},
    {Code::RedundantBarrier, "redundant-barrier", Severity::Warning},
    {Code::RedundantWait, "redundant-wait", Severity::Warning},
    {Code::ZeroWait, "zero-wait", Severity::Warning},
    {Code::BadMask, "bad-mask", Severity::Error},
    {Code::WideBarrier, "wide-barrier", Severity::Warning},
    {Code::Internal, "internal", Severity::Error},
});

const CodeInfo& info(Code code) {
    return *std::ranges::find(code_table, code, &CodeInfo::code);
}

} // namespace

std::span<const CodeInfo> all_codes() {
    return code_table;
}

std::string_view name(Code code) {
    return info(code).name;
}

Severity severity(Code code) {
    return info(code).severity;
}

bool has_errors(const Diagnostics& diagnostics) {
    return std::ranges::any_of(diagnostics,
                               [](const Diagnostic& each) { return severity(each.code) == Severity::Error; });
}

} // namespace fgsim
