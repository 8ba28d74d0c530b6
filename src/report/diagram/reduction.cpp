#include "report/diagram/reduction.hpp"

#include <algorithm>
#include <bitset>

// Boost's reduction keeps a closure of passes x passes. This one follows a block of passes at a time, and only as far
// as their last dependent, so its memory is linear.
namespace fgsim {
namespace {

constexpr std::size_t block_size = 512;
using BlockSet = std::bitset<block_size>;

class Reduction {
public:
    Reduction(const Dependencies& dependencies, const PassSet& running)
        : dependencies_(dependencies), order_(declared_order(dependencies, running)), position_(running.size()),
          last_dependent_(order_.size() / block_size + 1), ancestors_(order_.size()) {
        for (std::size_t at = 0; at < order_.size(); ++at) {
            position_[order_[at]] = at;
            for (const Dependency& dependency : dependencies[order_[at]]) {
                last_dependent_[position_[dependency.pass] / block_size] = at;
            }
        }
    }

    Dependencies reduce() {
        for (std::size_t block = 0; block < last_dependent_.size(); ++block) {
            for (std::size_t at = block * block_size; at <= last_dependent_[block] && at < order_.size(); ++at) {
                visit(at, block * block_size);
            }
        }
        return {position_.size(), kept_};
    }

private:
    /// Judges the dependencies of one pass on the block that starts at `first`.
    void visit(std::size_t at, std::size_t first) {
        const auto direct = dependencies_[order_[at]];
        BlockSet reached;
        for (const Dependency& dependency : direct) {
            if (const std::size_t source = position_[dependency.pass]; source >= first) {
                reached |= ancestors_[source];
            }
        }
        for (const Dependency& dependency : direct) {
            const std::size_t source = position_[dependency.pass];
            if (source >= first && source < first + block_size && !reached[source - first]) {
                kept_.emplace_back(order_[at], dependency);
                reached.set(source - first);
            }
        }
        ancestors_[at] = reached;
    }

    const Dependencies& dependencies_;
    std::vector<PassId> order_;
    IdVector<PassId, std::size_t> position_;
    std::vector<std::size_t> last_dependent_;
    /// By position: the passes of the current block that it depends on, however indirectly.
    std::vector<BlockSet> ancestors_;
    std::vector<std::pair<PassId, Dependency>> kept_;
};

} // namespace

Dependencies without_implied(const Dependencies& dependencies, const PassSet& running) {
    return Reduction(dependencies, running).reduce();
}

} // namespace fgsim
