#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

namespace fgsim {

/// Calls `work(0)` to `work(count - 1)` on all cores, and returns when all have returned.
template <class Work>
void parallel_for(std::size_t count, Work work) {
    std::atomic<std::size_t> next = 0;
    const auto take_turns = [&] {
        for (std::size_t index = next++; index < count; index = next++) {
            work(index);
        }
    };
    std::vector<std::future<void>> helpers;
    while (helpers.size() + 1 < std::min<std::size_t>(count, std::thread::hardware_concurrency())) {
        helpers.push_back(std::async(std::launch::async, take_turns));
    }
    take_turns();
    for (std::future<void>& helper : helpers) {
        helper.get();
    }
}

/// A parallel map that keeps the order. Worker threads call `produce(0)` to `produce(count - 1)`, and the calling
/// thread calls `consume(index, result)` in order of index.
template <class Produce, class Consume>
void parallel_map_in_order(std::size_t count, Produce produce, Consume consume) {
    const std::size_t cores = std::min<std::size_t>(count, std::thread::hardware_concurrency());
    if (cores <= 1) {
        for (std::size_t index = 0; index < count; ++index) {
            consume(index, produce(index));
        }
        return;
    }

    using Task = std::packaged_task<decltype(produce(0))()>;
    std::vector<Task> tasks;
    std::vector<std::future<decltype(produce(0))>> results;
    results.reserve(count);
    for (std::size_t index = 0; index < count; ++index) {
        results.push_back(tasks.emplace_back([&produce, index] { return produce(index); }).get_future());
    }
    std::mutex mutex;
    std::condition_variable_any advanced;
    std::size_t started = 0;
    std::size_t consumed = 0;
    const auto work = [&](const std::stop_token& stop) {
        // Results can be large, so the workers stay at most four results per core ahead of the consumer.
        const auto may_continue = [&] { return started == count || started < consumed + 4 * cores; };
        for (std::unique_lock lock(mutex);
             advanced.wait(lock, stop, may_continue) && started < count && !stop.stop_requested(); lock.lock()) {
            Task task = std::move(tasks[started++]);
            lock.unlock();
            task();
        }
    };
    std::vector<std::jthread> workers;
    while (workers.size() < cores) {
        workers.emplace_back(work);
    }
    for (std::size_t index = 0; index < count; ++index) {
        consume(index, results[index].get());
        const std::lock_guard lock(mutex);
        ++consumed;
        advanced.notify_all();
    }
}

} // namespace fgsim
