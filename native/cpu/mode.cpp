// The weighted mode of each row: its entries vote for the values of a vector at their columns.
#include <cmath>
#include <cstring>
#include <utility>

#include "cpu/gather.h"
#include "cpu/kernels.h"

namespace msrep {
namespace {

// The best candidate so far. A total that is NaN counts as the least.
struct Winner {
  int32_t value = INT32_MAX;
  double total = -INFINITY;

  void consider(int32_t candidate, double votes) {
    votes = votes == votes ? votes : -INFINITY;
    const bool wins = (votes > total) | ((votes == total) & (candidate < value));
    value = wins ? candidate : value;
    total = std::max(total, votes);
  }
};

// The votes of one row, in a hash table whose size follows the row's length.
class alignas(64) Tally {
 public:
  int32_t winner(const int32_t* values, const double* weights, size_t step, size_t count, Span<const double> bias) {
    unsigned bits = kLeastBits;
    while (size_t(1) << bits < 4 * count) bits++;
    const size_t last = (size_t(1) << bits) - 1;
    if (slots_.size() <= last) slots_.resize(last + 1);

    Slot* const slots = slots_.data();
    size_t* const used = used_.reserve(last / 4 + 1);
    size_t distinct = 0;
    for (size_t k = 0; k < count; k++) {
      const int32_t value = values[k];
      size_t at = uint32_t(value) * kFibonacci >> (64 - bits);
      while (slots[at].isUsed & (slots[at].value != value)) at = (at + 1) & last;
      used[distinct] = at;
      distinct += !slots[at].isUsed;
      slots[at] = {slots[at].total + weights[k * step], value, true};
    }
    Winner best;
    for (size_t k = 0; k < distinct; k++) {
      const Slot slot = std::exchange(slots[used[k]], {});
      best.consider(slot.value, uint32_t(slot.value) < bias.size ? slot.total + bias[slot.value] : slot.total);
    }
    return best.value;
  }

 private:
  static constexpr unsigned kLeastBits = 9;
  static constexpr uint64_t kFibonacci = 0x9e3779b97f4a7c15;

  struct Slot {
    double total = 0;
    int32_t value = 0;
    bool isUsed = false;
  };

  std::vector<Slot> slots_;
  Scratch<size_t> used_;
};

constexpr size_t kBatchEntries = 2048;
// A vote takes as long as so many entries of a plain pass.
constexpr size_t kVoteWork = 4;

// One worker's room: the votes of a batch of rows, which are fetched in one flat loop, so that their cache misses
// overlap.
struct Ballots {
  Scratch<Index> columns;
  Scratch<int32_t> values;
  Scratch<double> weights;
  Tally tally;

  // The `size` columns of some rows, side by side. Meanwhile it asks for their weights.
  const Index* columnsOf(const Pattern& a, Indices rows, size_t size, const double* allWeights, size_t step) {
    constexpr size_t kShort = 8;
    Index* next = columns.reserve(std::max(size, kBatchEntries) + kShort);
    for (const Index row : rows) {
      const size_t first = a.ptr[row], length = a.length(row);
      __builtin_prefetch(allWeights + first * step);
      // A short row is copied with what follows it, and the next row is written over that.
      if (length <= kShort && first + kShort <= a.nnz)
        std::memcpy(next, a.idx + first, kShort * sizeof(Index));
      else
        std::copy_n(a.idx + first, length, next);
      next += length;
    }
    return columns.data();
  }
};

}  // namespace

void modeRows(Results& out, Team team, const Pattern& a, Span<const double> weights, const Dense& x, Indices rows,
              Span<const double> bias) {
  // The entries of the voting rows, as if those lay side by side.
  const Index count = rows.data ? Index(rows.size) : a.nrows;
  std::vector<Index> listed(rows.data ? count + 1 : 0);
  for (size_t at = 0; at < rows.size; at++) listed[at + 1] = listed[at] + a.length(rows[at]);
  const Index* ptr = rows.data ? listed.data() : a.ptr;

  int32_t* modes = out.array<int32_t>("values", count);
  uint8_t* present = out.array<uint8_t>("flags", count);
  const size_t step = weights.size == 1 ? 0 : 1;
  std::vector<Ballots> rooms(team.threads());
  const auto workBefore = [=](Index at) { return kVoteWork * ptr[at]; };
  team.forRows(count, workBefore, [&](Index begin, Index end, unsigned worker) {
    Ballots& room = rooms[worker];
    for (Index stop; begin < end; begin = stop) {
      const size_t first = ptr[begin];
      for (stop = begin + 1; stop < end && ptr[stop + 1] - first <= kBatchEntries;) stop++;
      const size_t size = ptr[stop] - first;
      int32_t* values = room.values.reserve(std::max(size, kBatchEntries));
      const Index* columns = a.idx + first;
      if (rows.data) columns = room.columnsOf(a, {rows.data + begin, stop - begin}, size, weights.data, step);
      gatherValues(x.values, columns, size, values);

      for (Index at = begin; at < stop; at++) {
        int32_t* votes = values + (ptr[at] - first);
        const double* own = weights.data + a.ptr[rows.data ? rows[at] : at] * step;
        size_t voters = ptr[at + 1] - ptr[at];
        if (x.present) {  // only the columns at which x has an entry vote
          double* kept = room.weights.reserve(voters);
          const size_t length = std::exchange(voters, 0);
          for (size_t k = 0; k < length; k++) {
            votes[voters] = votes[k], kept[voters] = own[k * step];
            voters += x.present[columns[ptr[at] - first + k]];
          }
          own = kept;
        }
        present[at] = voters > 0;
        modes[at] = room.tally.winner(votes, own, step, voters, bias);
      }
    }
  });
}

}  // namespace msrep
