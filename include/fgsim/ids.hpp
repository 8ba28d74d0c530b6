#pragma once

#include <chrono>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace fgsim {

using Bytes = std::uint64_t;
using Duration = std::chrono::nanoseconds;

/// An index into one kind of array. A default-constructed id is invalid, and refers to nothing.
template <class Tag>
class Id {
public:
    constexpr Id() = default;
    constexpr explicit Id(std::size_t index) : index_(static_cast<std::uint32_t>(index)) {}

    constexpr std::uint32_t index() const { return index_; }
    constexpr bool valid() const { return index_ != none; }
    constexpr auto operator<=>(const Id&) const = default;

private:
    static constexpr std::uint32_t none = 0xffffffffU;
    std::uint32_t index_ = none;
};

using PassId = Id<struct PassTag>;
using ResourceId = Id<struct ResourceTag>;
using QueueId = Id<struct QueueTag>;
using SemaphoreId = Id<struct SemaphoreTag>;
using HeapId = Id<struct HeapTag>;

/// The ids from `first` up to, and not including, `limit`.
template <class Key>
struct IdRange {
    struct Iterator {
        Key id;
        constexpr Key operator*() const { return id; }
        constexpr Iterator& operator++() {
            id = Key(id.index() + 1);
            return *this;
        }
        constexpr bool operator==(const Iterator&) const = default;
    };

    Key first{0};
    Key limit{0};

    constexpr Iterator begin() const { return {first}; }
    constexpr Iterator end() const { return {limit}; }
    constexpr std::size_t size() const { return limit.index() - first.index(); }
};

/// An array that only its own kind of id can index.
template <class Key, class Value>
class IdVector {
public:
    IdVector() = default;
    explicit IdVector(std::size_t count) : values_(count) {}
    IdVector(std::size_t count, const Value& value) : values_(count, value) {}

    Key add(Value value) {
        values_.push_back(std::move(value));
        return Key(values_.size() - 1);
    }
    void resize(std::size_t count) { values_.resize(count); }
    void reserve(std::size_t count) { values_.reserve(count); }

    decltype(auto) operator[](Key id) { return values_[id.index()]; }
    decltype(auto) operator[](Key id) const { return values_[id.index()]; }
    bool has(Key id) const { return id.index() < values_.size(); }
    std::size_t size() const { return values_.size(); }
    bool empty() const { return values_.empty(); }
    IdRange<Key> ids() const { return {Key(0), Key(values_.size())}; }

    auto begin() { return values_.begin(); }
    auto end() { return values_.end(); }
    auto begin() const { return values_.begin(); }
    auto end() const { return values_.end(); }

private:
    std::vector<Value> values_;
};

} // namespace fgsim
