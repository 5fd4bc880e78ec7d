// The threads that one kernel may use, and ways to share out its work.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "common/partition.h"
#include "cpu/index_set.h"
#include "cpu/memory.h"
#include "cpu/term.h"
#include "cpu/thread_pool.h"

namespace msrep {

// What a worker keeps between calls, so that a product with a small frontier allocates and clears nothing of size n.
struct alignas(64) Workspace {
  IndexSet indices;
  Growing<Term> listed, dealt, sorted, sums;   // see push.h
  Scratch<Index> splitIndices, mergedIndices;  // a frontier, before and after a step of a search
  Scratch<uint64_t> splitValues, mergedValues;
  Scratch<uint64_t> filled;  // the operand of a pull, without its gaps
};

class Team {
 public:
  // Less work than this is not worth handing to another thread.
  static constexpr size_t kGrain = 32768;

  Team(ThreadPool& pool, Workspace* workspaces, unsigned threads)
      : pool_(pool), workspaces_(workspaces), threads_(threads) {}

  unsigned threads() const { return threads_; }
  Workspace& workspace(unsigned worker) const { return workspaces_[worker]; }

  // Calls task(number, worker) for each number below `count`.
  template <class Task>
  void run(size_t count, Task&& task) const {
    if (count > 1 && threads_ > 1) return pool_.run(threads_, count, std::ref(task));
    for (size_t number = 0; number < count; number++) {
      pool_.steering.throwIfStopped();
      task(number, 0u);
    }
  }

  static size_t chunksIn(size_t size) { return (size + kGrain - 1) / kGrain; }

  // Calls task(begin, end) for runs of kGrain positions; begin / kGrain numbers them.
  template <class Task>
  void forChunks(size_t size, Task&& task) const {
    run(chunksIn(size), [&](size_t chunk, unsigned) { task(chunk * kGrain, std::min(size, (chunk + 1) * kGrain)); });
  }

  // The sum of task(begin, end) over those runs.
  template <class Task>
  size_t sumChunks(size_t size, Task&& task) const {
    if (size <= kGrain) return size == 0 ? 0 : size_t(task(size_t(0), size));
    std::vector<size_t> sums(chunksIn(size));
    forChunks(size, [&](size_t begin, size_t end) { sums[begin / kGrain] = task(begin, end); });
    return std::accumulate(sums.begin(), sums.end(), size_t(0));
  }

  // Calls task(beginRow, endRow, worker) for runs of rows of about equal work. workBefore(row) never decreases.
  template <class Work, class Task>
  void forRows(Index nrows, Work&& workBefore, Task&& task) const {
    const auto weight = [&](Index row) { return size_t(workBefore(row)) + row; };
    const size_t total = weight(nrows);
    const size_t parts = std::clamp<size_t>(total / kGrain, 1, size_t(threads_) * 16);
    const auto cut = [&](size_t part) {
      Index low = 0, high = nrows;
      while (low < high) {
        const Index middle = low + (high - low) / 2;
        weight(middle) < evenCut(total, parts, part) ? low = middle + 1 : high = middle;
      }
      return low;
    };
    run(parts, [&](size_t part, unsigned worker) { task(cut(part), cut(part + 1), worker); });
  }

  // The same, with a row's entries as its work.
  template <class Task>
  void forRows(const Pattern& a, Task&& task) const {
    forRows(a.nrows, [&](Index row) { return a.ptr[row]; }, task);
  }

 private:
  ThreadPool& pool_;
  Workspace* workspaces_;
  unsigned threads_;
};

// Turns the lengths at ptr[1] to ptr[nrows] into pointers, and returns their total. If that does not fit an Index,
// asking for an array of its size throws before any pointer is used.
template <class T>
size_t lengthsToPointers(Team team, T* ptr, size_t nrows) {
  T* const lengths = ptr + 1;
  std::vector<size_t> before(Team::chunksIn(nrows) + 1);
  team.forChunks(nrows, [&](size_t begin, size_t end) {
    before[begin / Team::kGrain + 1] = std::accumulate(lengths + begin, lengths + end, size_t(0));
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  team.forChunks(nrows, [&](size_t begin, size_t end) {
    for (size_t row = begin, total = before[begin / Team::kGrain]; row < end; row++)
      lengths[row] = T(total += lengths[row]);
  });
  ptr[0] = 0;
  return before.back();
}

}  // namespace msrep
