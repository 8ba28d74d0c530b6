#include "model/merge_refusal.hpp"

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/keywords.hpp"

namespace fgsim {

std::string describe(const Frame& frame, const MergeRefusal& refusal) {
    const auto named = [&frame](PassId pass) { return quote(frame.passes[pass].name); };
    const std::string pass = named(refusal.pass);
    const std::string both = refusal.other.valid() ? fmt::format("{} and {}", named(refusal.other), pass) : pass;
    using enum MergeRefusal::Cause;
    switch (refusal.why) {
    case NoSharedAttachment: return fmt::format("{} takes no attachment over from an earlier pass", pass);
    case NotRaster: return fmt::format("{} is a {} pass", pass, keyword(frame.passes[refusal.pass].type));
    case OtherQueue: return both + " run on different queues";
    case OtherArea: return both + " render at different sizes or sample counts";
    case NotAttachment:
        return fmt::format("{} need a barrier on {}, which one of them does not use as an attachment", both,
                           quote(frame.resources[refusal.resource].name));
    case OtherDepthTarget: return both + " have different depth targets";
    case TooManyAttachments: return both + " would have more attachments together than the tile holds";
    case Dependency: return fmt::format("{} must run between {}", named(refusal.between), both);
    case DeclaredOrder: return fmt::format("{} is listed between {}", named(refusal.between), both);
    case TooFarApart: return both + " have too many passes between them to search";
    }
    return {};
}

} // namespace fgsim
