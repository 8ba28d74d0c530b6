#include "report/diagram/transitive_reduction.hpp"

#include <algorithm>
#include <bitset>

// Transitive reduction of the pass graph. A diagram is easier to read without the edge A -> C when it has A -> B -> C.
//
// The method visits the passes in topological order and keeps a bit set of each pass's ancestors. A direct dependency
// is redundant if it is also an ancestor of another direct dependency. Complete ancestor sets would take passes x
// passes bits, as they do in Boost.Graph's `transitive_reduction`. So the order is cut into blocks of 512 passes, and
// each sweep tracks only the ancestors in one block and decides only the edges that leave them. A sweep stops at the
// block's last direct dependent. Memory is then linear in the number of passes.
//
// Example, with blocks of two passes and the edges A -> B, A -> C, B -> C, A -> D and C -> D:
//
//   block   pass   ancestors of its dependencies   decision
//   {A, B}  B      none                            keep A -> B
//           C      A (through B)                   drop A -> C, keep B -> C
//           D      A, B (through C)                drop A -> D
//   {C, D}  D      none in this block              keep C -> D
namespace fgsim {
namespace {

constexpr std::size_t block_size = 512;
using BlockSet = std::bitset<block_size>;

class TransitiveReduction {
public:
    TransitiveReduction(const Dependencies& dependencies, const PassSet& running)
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
    /// Keeps or drops each dependency of the pass at position `at` on a pass of the block that starts at `first`.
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
    /// The running passes in topological order. A position is an index into this.
    std::vector<PassId> order_;
    IdVector<PassId, std::size_t> position_;
    /// For each block, the position of the last pass that depends directly on a pass of the block.
    std::vector<std::size_t> last_dependent_;
    /// For each position, the passes of the current block on which that pass depends, directly or indirectly.
    std::vector<BlockSet> ancestors_;
    std::vector<std::pair<PassId, Dependency>> kept_;
};

} // namespace

Dependencies transitive_reduction(const Dependencies& dependencies, const PassSet& running) {
    return TransitiveReduction(dependencies, running).reduce();
}

} // namespace fgsim
