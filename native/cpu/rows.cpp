#include "cpu/rows.h"

#include <cstring>
#include <functional>

#include "cpu/entry_rows.h"
#include "cpu/evaluator.h"
#include "cpu/gather.h"

namespace msrep {
namespace {

// Values of every dtype are compared as keys, of which the largest is the best.
using Key = uint64_t;

template <class T>
MSREP_INLINE Key keyOf(T value, Key flip) {
  constexpr Key kSign = Key(1) << 63;
  if constexpr (std::is_floating_point_v<T>) {
    const double number = double(value) + 0.0;  // -0 becomes 0
    Key bits;
    std::memcpy(&bits, &number, sizeof bits);
    return number != number ? 0 : bits ^ (Key(int64_t(bits) >> 63) | kSign) ^ flip;
  } else {
    return Key(value) ^ (std::is_signed_v<T> ? kSign : 0) ^ flip;
  }
}

void listKeys(Values values, size_t first, size_t count, bool smallest, Key* keys) {
  forEach(DTypes(), [=](auto tag, size_t dtype) {
    if (dtype != indexOf(values.dtype)) return;
    const auto* own = values.as<typename decltype(tag)::type>() + first;
    for (size_t k = 0; k < count; k++) keys[k] = keyOf(own[k], smallest ? ~Key(0) : 0);
  });
}

// Leaves the k largest of `count` keys at the start of `best`, the least of them last. `best` has room for all.
void findLargest(const Key* keys, size_t count, size_t k, Key* best) {
  constexpr size_t kMostInserted = 16;
  if (k > kMostInserted) {
    std::copy_n(keys, count, best);
    return std::nth_element(best, best + k - 1, best + count, std::greater<>());
  }
  std::fill_n(best, k, 0);
  for (size_t at = 0; at < count; at++) {
    Key key = keys[at];
    // Early in a row, a key is too likely to get in for this test to be predicted.
    if (at >= 4 * k && key <= best[k - 1]) continue;
    for (size_t rank = 0; rank < k; rank++) {
      const Key old = best[rank];
      best[rank] = old < key ? key : old;
      key = old < key ? old : key;
    }
  }
}

// One worker's room.
struct Ranking {
  Scratch<Key> keys, best;
  Scratch<Index> chosen;

  // Lists the positions of the k best of a row's keys, counting from `first`, and returns the end of the list.
  Index* choose(const Key* row, Index count, Index k, Index first, Index* list) {
    if (count <= k) return std::iota(list, list + count, first), list + count;
    if (k == 1) {
      Index winner = 0;
      Key most = row[0];
      for (Index at = 1; at < count; at++) winner = row[at] > most ? at : winner, most = std::max(most, row[at]);
      return *list = first + winner, list + 1;
    }
    findLargest(row, count, k, best.reserve(count));
    const Key bar = best[k - 1];
    auto ties = std::count(best.data(), best.data() + k, bar);
    for (Index at = 0, taken = 0; taken < k; at++) {
      list[taken] = first + at;
      taken += (row[at] > bar) | ((row[at] == bar) & (ties > 0));
      ties -= row[at] == bar;
    }
    return list + k;
  }
};

}  // namespace

void selectK(Results& out, Team team, const Pattern& a, Values values, Index k, bool compares, bool smallest) {
  Index* ptr = out.array<Index>("ptr", size_t(a.nrows) + 1);
  team.forChunks(a.nrows, [=](size_t begin, size_t end) {
    for (size_t row = begin; row < end; row++) ptr[row + 1] = std::min(k, a.length(Index(row)));
  });
  const size_t count = lengthsToPointers(team, ptr, a.nrows);
  Index* idx = out.array<Index>("idx", count);
  const Values kept = values.data ? out.array("values", values.dtype, count) : Values();

  std::vector<Ranking> rooms(team.threads());
  team.forRows(a, [&](Index begin, Index end, unsigned worker) {
    Ranking& room = rooms[worker];
    for (Index stop; begin < end; begin = stop) {
      const Index first = a.ptr[begin];
      for (stop = begin + 1; stop < end && a.ptr[stop + 1] - first <= kBlockEntries;) stop++;
      const size_t size = a.ptr[stop] - first, taken = ptr[stop] - ptr[begin];
      Index* const chosen = room.chosen.reserve(std::max(taken, kBlockEntries));
      if (compares) listKeys(values, first, size, smallest, room.keys.reserve(std::max(size, kBlockEntries)));
      Index* next = chosen;
      for (Index row = begin; row < stop; row++) {
        const Key* keys = compares ? room.keys.data() + (a.ptr[row] - first) : nullptr;
        next = room.choose(keys, compares ? a.length(row) : ptr[row + 1] - ptr[row], k, a.ptr[row], next);
      }
      std::transform(chosen, next, idx + ptr[begin], [&](Index at) { return a.idx[at]; });
      if (kept.data) gatherValues(values, chosen, taken, kept.at(ptr[begin]));
    }
  });
}

void broadcast(Results& out, Team team, const Pattern& a, Values values, bool byColumn) {
  const Values spread = out.array("values", values.dtype, a.nnz);
  team.forChunks(a.nnz, [=](size_t begin, size_t end) {
    if (byColumn) return gatherValues(values, a.idx + begin, end - begin, spread.at(begin));
    forEntryBlocks(
        a.ptr, lineOf(a.ptr, a.nrows, Index(begin)), begin, end,
        [=](size_t first, size_t count, const Index* rows) { gatherValues(values, rows, count, spread.at(first)); });
  });
}

void mapEntries(Results& out, Team team, Program program, const Pattern& a, const Arrays& inputs, Indices axes) {
  constexpr Index kEntry = 0, kRow = 1;
  const Routine routine(program, 2, 1);
  for (size_t k = 0; k < 2; k++) routine.checkInput(k, inputs.at(k), axes[k] == kEntry ? a.nnz : 1);
  const Values result = out.array("values", routine.outputType(0).stored(), a.nnz);
  std::atomic<bool> failed{false};
  team.forChunks(a.nnz, [&](size_t begin, size_t end) {
    Evaluator evaluator(routine);
    Block gathered[2];
    const auto evaluate = [&](size_t first, size_t size, const Index* rows) {
      forBlocks(first, first + size, [&](size_t at, size_t count) {
        for (size_t k = 0; k < 2; k++) {
          evaluator.setInput(k, axes[k] == kEntry ? inputs[k].at(at) : static_cast<void*>(gathered[k].bytes));
          if (axes[k] != kEntry)
            gatherValues(inputs[k], axes[k] == kRow ? rows + (at - first) : a.idx + at, count, gathered[k].bytes);
        }
        evaluator.setOutput(0, result.at(at));
        evaluator.run(count);
      });
    };
    if (axes[0] == kRow || axes[1] == kRow)
      forEntryBlocks(a.ptr, lineOf(a.ptr, a.nrows, Index(begin)), begin, end, evaluate);
    else
      evaluate(begin, end - begin, nullptr);
    if (evaluator.failed()) failed = true;
  });
  out.number("failed", failed);
}

}  // namespace msrep
