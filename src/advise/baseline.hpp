#pragma once

#include "advise/change.hpp"

namespace fgsim::advising {

/// The unchanged frame and its run, with the questions that several kinds of change ask of them.
class Baseline {
public:
    explicit Baseline(const Outcome& checked);

    const Outcome& outcome;
    const Frame& frame;
    const Analysis& analysis;
    const MeasuredPlan& run;

    bool runs(PassId pass) const { return run.timing.passes[pass].has_value(); }
    // These two are for passes that run.
    QueueId queue(PassId pass) const { return run.timing.passes[pass]->queue; }
    Duration cost(PassId pass) const { return run.timing.passes[pass]->cost; }

    /// The passes that run and use this frame's copy of the resource, in file order.
    std::span<const PassId> users(ResourceId resource) const { return users_[resource]; }
    /// `passes`, and all that they depend on.
    PassSet with_ancestors(const std::vector<PassId>& passes) const;

    std::string quoted(PassId pass) const;
    std::string quoted(ResourceId resource) const;
    /// "'A'", "'A' and 'B'", "'A', 'B' and 'C'". A long list ends in "and 5 more".
    template <class Key>
    std::string quoted(const std::vector<Key>& ids) const {
        std::vector<std::string> names;
        names.reserve(ids.size());
        for (const Key id : ids) {
            names.push_back(quoted(id));
        }
        return listed(std::move(names));
    }

    /// The same, but "'A' and 4 other passes" for more than three.
    std::string briefly(const std::vector<PassId>& passes) const;

    /// How many changes of one kind may be tried. It falls as the frame grows, which bounds the total work.
    std::size_t trial_limit() const;
    /// Drops the items past `limit`, and notes if there were any.
    template <class Item>
    void keep_first(std::vector<Item>& items, std::size_t limit) {
        if (items.size() > limit) {
            items.erase(items.begin() + static_cast<std::ptrdiff_t>(limit), items.end());
            limited_ = true;
        }
    }
    bool limited() const { return limited_; }

private:
    static std::string listed(std::vector<std::string> names);

    JaggedArray<ResourceId, PassId> users_;
    bool limited_ = false;
};

/// The part of a name that the instances of a repeated group or pass share: "Copy" for "Left/Copy" and for "Copy2".
std::string_view name_stem(std::string_view name);

} // namespace fgsim::advising
