#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include <fgsim/ids.hpp>

namespace fgsim {

/// A list of values for each key, all stored in one array. This is the compressed sparse row (CSR) layout.
template <class Key, class Value>
class JaggedArray {
public:
    JaggedArray() = default;

    /// Groups pairs by key, keeping their order within each list.
    JaggedArray(std::size_t keys, const std::vector<std::pair<Key, Value>>& pairs) {
        *this = gather(keys, [&pairs](auto add) {
            for (const auto& [key, value] : pairs) {
                add(key, value);
            }
        });
    }

    /// Builds the lists without an array of pairs. `produce(add)` is run twice, and must make the same calls of
    /// `add(key, value)` both times.
    template <class Produce>
    static JaggedArray gather(std::size_t keys, Produce produce) {
        JaggedArray lists;
        std::vector<std::uint32_t>& starts = lists.starts_;
        starts.assign(keys + 2, 0);
        produce([&starts](Key key, const Value&) { ++starts[std::size_t{key.index()} + 2]; });
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        lists.values_.resize(starts.back());
        produce([&](Key key, const Value& value) { lists.values_[starts[std::size_t{key.index()} + 1]++] = value; });
        starts.pop_back();
        return lists;
    }

    void reserve(std::size_t values) { values_.reserve(values); }

    /// Appends to the list of the next key. Call `close` to end that list.
    void push(Value value) { values_.push_back(std::move(value)); }
    Key close() {
        starts_.push_back(static_cast<std::uint32_t>(values_.size()));
        return Key(size() - 1);
    }

    std::span<const Value> operator[](Key key) const {
        return {values_.data() + starts_[key.index()], values_.data() + starts_[key.index() + 1]};
    }
    std::span<Value> operator[](Key key) {
        return {values_.data() + starts_[key.index()], values_.data() + starts_[key.index() + 1]};
    }
    /// Transposes an array whose values are ids below `count`: for each id, the keys that list it, in rising order.
    JaggedArray<Value, Key> inverted(std::size_t count) const {
        return JaggedArray<Value, Key>::gather(count, [this](auto add) {
            for (const Key key : ids()) {
                for (const Value value : (*this)[key]) {
                    add(value, key);
                }
            }
        });
    }

    std::size_t size() const { return starts_.size() - 1; }
    /// All lists, one after another.
    std::span<const Value> values() const { return values_; }
    /// Where each list starts in `values`, and then where the last one ends.
    std::span<const std::uint32_t> starts() const { return starts_; }
    std::size_t total() const { return values_.size(); }
    IdRange<Key> ids() const { return {Key(0), Key(size())}; }

private:
    std::vector<std::uint32_t> starts_{0};
    std::vector<Value> values_;
};

} // namespace fgsim
