// Sorting entries into CSR order, for building and for transposing.
//
// One pass deals the entries into buckets of neighbouring rows, straight into the result's arrays. Each bucket is then
// small enough to be radix-sorted inside the cache. Both steps are stable, and the only large temporary is the rows. A
// transpose that fits in the cache needs only the first step.
#include <numeric>
#include <utility>

#include "cpu/entry_rows.h"
#include "cpu/groups.h"
#include "cpu/kernels.h"

namespace msrep {
namespace {

constexpr size_t kBucketEntries = 16384;
// The most buckets. More would overflow the cache with half-written lines while entries are dealt into them.
constexpr size_t kMostBuckets = 2048;
constexpr unsigned kMostDigitBits = 11;
// What the last-level cache can be counted on to hold.
constexpr size_t kMostCachedBytes = 16 << 20;

// Counts the entries from begin to end by digit(k).
template <class Digit>
void countDigits(size_t begin, size_t end, Digit digit, Index* counts) {
  forGroups<8>(begin, end, digit, [=](size_t, size_t own) { counts[own]++; });
}

// Calls move(k, place) for those entries, where next[digit] is the next place of each digit.
template <class Digit, class Move>
void dealByDigit(size_t begin, size_t end, Digit digit, Index* next, Move move) {
  forGroups(begin, end, digit, [=](size_t k, size_t own) { move(k, next[own]++); });
}

template <class Word>
struct Triples {
  Index* rows;
  Index* cols;
  Word* values;  // null without values

  void set(size_t to, Index row, Index col, const Word* source, size_t from) const {
    rows[to] = row;
    cols[to] = col;
    if (values) values[to] = source[from];
  }

  // Writes to each page of the entries from begin to end.
  void touch(size_t begin, size_t end) const {
    constexpr size_t kEntriesAPage = 4096 / sizeof(uint64_t);
    const Word zero{};
    for (size_t k = begin; k < end; k += kEntriesAPage) set(k, 0, 0, &zero, 0);
  }

  Triples from(size_t k) const { return {rows + k, cols + k, values ? values + k : nullptr}; }
};

template <class Word>
class alignas(64) BucketSorter {
 public:
  // Sorts `count` entries of the rows firstRow to before firstRow + nrows, and writes those rows' lengths. `colBits` is
  // 0 when each row's columns already ascend.
  void sort(Triples<Word> entries, size_t count, Index firstRow, size_t nrows, unsigned colBits, Index* lengths) {
    std::fill_n(lengths, nrows, 0);
    countDigits(0, count, [=](size_t k) { return entries.rows[k] - firstRow; }, lengths);
    if (isSorted(entries, count)) return;
    if (std::is_sorted(entries.cols, entries.cols + count)) colBits = 0;  // as in a file that is sorted by column

    const unsigned widest = std::min(kMostDigitBits, bitsFor(count));
    const unsigned passes = (colBits + widest - 1) / widest;
    Triples<Word> from = entries,
                  to{rows_.reserve(count), cols_.reserve(count), entries.values ? values_.reserve(count) : nullptr};
    if (passes % 2 == 0) {  // with the pass on the rows, the last one must land in `entries`
      for (size_t k = 0; k < count; k++) to.set(k, from.rows[k], from.cols[k], from.values, k);
      std::swap(from, to);
    }
    for (unsigned pass = 0; pass < passes; pass++) {
      const unsigned bits = (colBits + passes - 1) / passes;
      const auto digit = [=](size_t k) { return (from.cols[k] >> (pass * bits)) & ((1u << bits) - 1); };
      next_.assign(size_t(1) << bits, 0);
      countDigits(0, count, digit, next_.data());
      deal(from, to, count, digit);
      std::swap(from, to);
    }
    next_.assign(lengths, lengths + nrows);
    deal(from, to, count, [=](size_t k) { return from.rows[k] - firstRow; });
  }

 private:
  static bool isSorted(Triples<Word> entries, size_t count) {
    const auto key = [&](size_t k) { return uint64_t(entries.rows[k]) << 32 | entries.cols[k]; };
    for (size_t k = 1; k < count; k++)
      if (key(k) < key(k - 1)) return false;
    return true;
  }

  // next_ holds how many entries have each digit.
  template <class Digit>
  void deal(Triples<Word> from, Triples<Word> to, size_t count, Digit digit) {
    Index* next = next_.data();
    std::exclusive_scan(next_.begin(), next_.end(), next, Index(0));
    dealByDigit(0, count, digit, next,
                [=](size_t k, Index place) { to.set(place, from.rows[k], from.cols[k], from.values, k); });
  }

  Scratch<Index> rows_, cols_;
  Scratch<Word> values_;
  std::vector<Index> next_;
};

// Turns each part's count for each bucket into its offset within the bucket, and returns where the buckets start.
std::vector<Index> countsToOffsets(Team team, Index* counts, size_t parts, size_t buckets) {
  std::vector<Index> starts(buckets + 1);
  const size_t tasks = Team::chunksIn(8 * parts * buckets);
  team.run(tasks, [&](size_t task, unsigned) {
    const size_t begin = evenCut(buckets, tasks, task), end = evenCut(buckets, tasks, task + 1);
    for (size_t part = 0; part < parts; part++)
      for (size_t bucket = begin; bucket < end; bucket++)
        starts[bucket + 1] += std::exchange(counts[part * buckets + bucket], starts[bucket + 1]);
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

template <class Visit>
void forRowsOfEntries(const Pattern& a, size_t begin, size_t end, Visit visit) {
  forEntryBlocks(a.ptr, lineOf(a.ptr, a.nrows, Index(begin)), begin, end, visit);
}

// Entry k is in row rows[k]. forCols(begin, end, visit) calls visit(first, count, columns) for blocks of those entries,
// in order.
template <class Word, class ForCols>
void sortEntries(Results& out, Team team, Index nrows, unsigned colBits, Indices rows, ForCols forCols, Values values) {
  const size_t count = rows.size;
  Index* ptr = out.array<Index>("ptr", size_t(nrows) + 1);
  const Scratch<Index> dealtRows(count);
  const Triples<Word> sorted{dealtRows.data(), out.array<Index>("idx", count),
                             values.data ? out.array("values", values.dtype, count).as<Word>() : nullptr};

  const size_t wanted = std::clamp<size_t>(count / kBucketEntries, 1, kMostBuckets);
  const unsigned shift = bitsFor((nrows + wanted - 1) / wanted);
  const size_t buckets = (size_t(nrows) + (size_t(1) << shift) - 1) >> shift;
  const size_t parts = std::clamp<size_t>(count / Team::kGrain, 1, size_t(team.threads()) * 2);
  const auto bucketOf = [=](size_t k) { return rows[k] >> shift; };
  const Scratch<Index> next(parts * buckets);
  team.run(parts, [&](size_t part, unsigned) {
    Index* counts = &next[part * buckets];
    std::fill_n(counts, buckets, 0);
    countDigits(evenCut(count, parts, part), evenCut(count, parts, part + 1), bucketOf, counts);
  });
  const std::vector<Index> starts = countsToOffsets(team, next.data(), parts, buckets);
  // Every part writes to every bucket. Touched first by the worker that will sort it, a bucket is on that one's NUMA
  // node.
  if (parts > 1) team.run(buckets, [&](size_t bucket, unsigned) { sorted.touch(starts[bucket], starts[bucket + 1]); });
  team.run(parts, [&](size_t part, unsigned) {
    std::vector<Index> own(buckets);
    std::transform(starts.begin(), starts.end() - 1, &next[part * buckets], own.begin(), std::plus<>());
    forCols(evenCut(count, parts, part), evenCut(count, parts, part + 1),
            [&](size_t first, size_t size, const Index* cols) {
              dealByDigit(first, first + size, bucketOf, own.data(), [=](size_t k, Index place) {
                sorted.set(place, rows[k], cols[k - first], values.as<Word>(), k);
              });
            });
  });

  std::vector<BucketSorter<Word>> sorters(team.threads());
  std::vector<size_t> repeats(buckets);
  team.run(buckets, [&](size_t bucket, unsigned worker) {
    const size_t firstRow = bucket << shift, size = starts[bucket + 1] - starts[bucket];
    const Triples<Word> entries = sorted.from(starts[bucket]);
    const size_t height = std::min(size_t(1) << shift, nrows - firstRow);
    Index* lengths = ptr + firstRow + 1;
    sorters[worker].sort(entries, size, Index(firstRow), height, colBits, lengths);
    size_t found = 0;
    for (size_t k = 1; k < size; k++)
      found += (entries.rows[k] == entries.rows[k - 1]) & (entries.cols[k] == entries.cols[k - 1]);
    repeats[bucket] = found;
    std::partial_sum(lengths, lengths + height, lengths);
    for (size_t row = 0; row < height; row++) lengths[row] += starts[bucket];
  });
  ptr[0] = 0;
  out.number("repeats", double(std::accumulate(repeats.begin(), repeats.end(), size_t(0))));
}

// Transposes in one step, with each column as a bucket. It suits a result that stays in the last-level cache, and few
// threads, since each needs a counter for every column.
template <class Word>
void transposeDirectly(Results& out, Team team, const Pattern& a, Values values, Index ncols) {
  const size_t parts = std::clamp<size_t>(a.nnz / std::max<size_t>(ncols, Team::kGrain), 1, team.threads());
  const Scratch<Index> next(parts * ncols);
  const auto columnOf = [idx = a.idx](size_t k) { return idx[k]; };
  team.run(parts, [&](size_t part, unsigned) {
    std::fill_n(&next[part * ncols], ncols, 0);
    countDigits(evenCut(a.nnz, parts, part), evenCut(a.nnz, parts, part + 1), columnOf, &next[part * ncols]);
  });
  const std::vector<Index> starts = countsToOffsets(team, next.data(), parts, ncols);
  out.copy("ptr", starts);
  Index* idx = out.array<Index>("idx", a.nnz);
  const Word* given = values.as<Word>();
  Word* moved = given ? out.array("values", values.dtype, a.nnz).as<Word>() : nullptr;
  team.run(parts, [&](size_t part, unsigned) {
    Index* own = &next[part * ncols];
    std::transform(own, own + ncols, starts.begin(), own, std::plus<>());
    forRowsOfEntries(a, evenCut(a.nnz, parts, part), evenCut(a.nnz, parts, part + 1),
                     [=](size_t first, size_t size, const Index* rows) {
                       dealByDigit(first, first + size, columnOf, own, [=](size_t k, Index place) {
                         idx[place] = rows[k - first];
                         if (moved) moved[place] = given[k];
                       });
                     });
  });
}

}  // namespace

void build(Results& out, Team team, Index nrows, Index ncols, Indices rows, Indices cols, Values values) {
  const auto forCols = [cols](size_t begin, size_t end, auto visit) { visit(begin, end - begin, cols.data + begin); };
  withWord(values.dtype, [&](auto tag) {
    sortEntries<typename decltype(tag)::type>(out, team, nrows, bitsFor(ncols), rows, forCols, values);
  });
}

void transpose(Results& out, Team team, const Pattern& a, Values values, Index ncols) {
  const auto forRows = [a](size_t begin, size_t end, auto visit) { forRowsOfEntries(a, begin, end, visit); };
  const size_t bytes = (size_t(a.nnz) + ncols) * sizeof(Index) + values.size * widthOf(values.dtype);
  withWord(values.dtype, [&](auto tag) {
    using Word = typename decltype(tag)::type;
    if (bytes <= kMostCachedBytes && size_t(ncols) * team.threads() <= 2 * size_t(a.nnz))
      return transposeDirectly<Word>(out, team, a, values, ncols);
    sortEntries<Word>(out, team, ncols, 0, {a.idx, a.nnz}, forRows, values);
  });
}

}  // namespace msrep
