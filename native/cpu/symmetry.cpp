// Whether a matrix equals its transpose, without building that.
//
// Going down the rows meets the entries of each column in order, so one cursor a row finds every mirror image. Two
// threads start from the two ends. More take a range of columns each, and then each has to look at every row. Where
// threads are many for the length of the rows, each entry searches for its mirror image instead.
#include <cstring>

#include "cpu/entry_rows.h"
#include "cpu/flags.h"
#include "cpu/groups.h"
#include "cpu/kernels.h"

namespace msrep {
namespace {

constexpr size_t kSamples = 256;
constexpr Index kShortRow = 8;
// Up to so many threads, two that start from the ends are faster than all with ranges.
constexpr unsigned kFewThreads = 3;
// A search costs about as much as looking at so many rows.
constexpr size_t kRowsASearch = 4;

// Entries at even distances, which tell how the work is spread over the rows.
using Samples = std::vector<std::pair<Index, Index>>;

// From the top, the entries above the diagonal in the rows before `middle` find their mirror images. From the bottom,
// those below it in the other columns do. Returns how many entries that accounts for, with the diagonal of its rows; or
// 0 if a mirror image is missing.
template <bool kFromTop, class Word>
size_t matchFromEnd(const Pattern a, const Word* values, Index middle) {
  const Index* const starts = a.ptr + !kFromTop;
  std::vector<Index> cursors(starts, starts + a.nrows);
  size_t matched = 0;
  uint64_t differences = 0;
  const auto matchBlock = [&, next = cursors.data()](size_t first, size_t count, const Index* rows) {
    const Index* cols = a.idx + first;
    uint8_t seeks[kBlockEntries];
    Index seekers[kBlockEntries], mirrors[kBlockEntries], found = 0, diagonal = 0;
    for (size_t k = 0; k < count; k++) {
      const int32_t row = int32_t(rows[k]), col = int32_t(cols[k]);
      seeks[k] = kFromTop ? col > row : (col < row) & (col >= int32_t(middle));
      diagonal += col == row;
    }
    forEachFlag(seeks, 0, count, [&](size_t k) { seekers[found++] = Index(k); });
    if (!kFromTop) std::reverse(seekers, seekers + found);
    forGroups<8>(
        0, found, [&](size_t s) { return cols[seekers[s]]; },
        [&](size_t s, Index col) {
          const Index mirror = mirrors[s] = std::min(a.nnz - 1, kFromTop ? next[col]++ : --next[col]);
          __builtin_prefetch(a.idx + mirror);
          if (values) __builtin_prefetch(values + mirror);
        });
    for (size_t s = 0; s < found; s++) differences |= a.idx[mirrors[s]] ^ rows[seekers[s]];
    for (size_t s = 0; values && s < found; s++) differences |= values[mirrors[s]] ^ values[first + seekers[s]];
    matched += 2 * found + diagonal;
  };
  const size_t size = kFromTop ? a.ptr[middle] : a.nnz - a.ptr[middle];
  for (size_t done = 0; done < size && differences == 0; done += kBlockEntries) {
    const size_t count = std::min(kBlockEntries, size - done), first = kFromTop ? done : a.nnz - done - count;
    forEntryBlocks(a.ptr, lineOf(a.ptr, a.nrows, Index(first)), first, first + count, matchBlock);
  }
  Index strayed = 0;  // whether a cursor has left its row
  for (size_t row = 0; row < a.nrows; row++) strayed |= cursors[row] - a.ptr[row] > a.ptr[row + 1] - a.ptr[row];
  return differences == 0 && !strayed ? matched : 0;
}

template <class Word>
bool isSymmetricFromEnds(Team team, const Pattern& a, const Word* values, const Samples& samples) {
  if (team.threads() == 1 || a.nnz < Team::kGrain) return matchFromEnd<true>(a, values, a.nrows) == a.nnz;
  // An entry is work for the end that has its row, and for the one that finds its mirror image.
  std::vector<Index> work;
  for (const auto& [row, col] : samples) work.insert(work.end(), {row, std::min(row, col)});
  std::sort(work.begin(), work.end());
  const Index middle = work[work.size() / 2];
  std::atomic<size_t> matched{0};
  team.run(2, [&](size_t end, unsigned) {
    matched += end == 0 ? matchFromEnd<true>(a, values, middle) : matchFromEnd<false>(a, values, middle);
  });
  return matched == a.nnz;
}

// Whether rows begin to end hold, left of the diagonal, exactly the mirror image of those columns above it.
template <class Word>
bool mirrors(const Pattern a, const Word* values, Index begin, Index end) {
  std::vector<Index> cursors(a.ptr + begin, a.ptr + end);
  for (Index row = 0; row < end; row++) {
    const Index *first = a.idx + a.ptr[row], *last = a.idx + a.ptr[row + 1];
    if (row >= begin) {
      first = a.idx + cursors[row - begin];
      if (first > last || (first < last && *first < row)) return false;
      first += first < last && *first == row;
    } else if (first == last || last[-1] < begin) {
      continue;
    } else {
      first = std::lower_bound(first, last, begin);
    }
    for (; first < last && *first < end; first++) {
      // A cursor that runs past its row is caught when that row's turn comes.
      const Index mirror = cursors[*first - begin]++;
      if (mirror >= a.nnz || a.idx[mirror] != row || (values && values[mirror] != values[first - a.idx])) return false;
    }
  }
  return true;
}

template <class Word>
bool isSymmetricByRanges(Team team, const Pattern& a, const Word* values, const Samples& samples) {
  std::vector<Index> laterRows;
  for (const auto& [row, col] : samples) laterRows.push_back(std::max(row, col));
  std::sort(laterRows.begin(), laterRows.end());
  const size_t parts = std::clamp<size_t>(a.nnz / Team::kGrain, 1, team.threads());
  const auto cut = [&](size_t part) {
    return part == 0 ? 0 : part == parts ? a.nrows : laterRows[evenCut(kSamples, parts, part)];
  };
  std::atomic<bool> symmetric{true};
  team.run(parts, [&](size_t part, unsigned) {
    if (!mirrors(a, values, cut(part), cut(part + 1))) symmetric = false;
  });
  return symmetric;
}

typedef int32_t Four __attribute__((vector_size(16)));

// All ones in the lane, of the two halves together, at which a short row holds `index`. It reads kShortRow indices.
inline Four findInShortRow(const Index* idx, int32_t length, int32_t index) {
  Four low, high;
  std::memcpy(&low, idx, sizeof low), std::memcpy(&high, idx + 4, sizeof high);
  return ((low == index) & (Four{0, 1, 2, 3} < length)) | ((high == index) & (Four{4, 5, 6, 7} < length));
}

// Whether the entries of a block have mirror images. Of two entries in long rows, only that in the longer row searches.
// `balance` counts those that leave the search to their mirror images, less those that take it on.
template <class Word>
bool findsMirrors(const Pattern a, const Word* values, size_t first, size_t count, const Index* rows, size_t& balance) {
  Four found{};
  int32_t sought = 0;
  for (size_t k = first; k < first + count; k++) {
    const Index row = rows[k - first], col = a.idx[k], start = a.ptr[col], length = a.length(col);
    if (!values && length <= kShortRow && size_t(start) + kShortRow <= a.nnz) {
      found -= findInShortRow(a.idx + start, int32_t(length), int32_t(row));
      sought++;
      continue;
    }
    if (length > kShortRow && a.length(row) > kShortRow && row != col) {
      const bool leavesIt = std::pair(a.length(row), row) < std::pair(length, col);
      balance += leavesIt ? 1 : -1;
      if (leavesIt) continue;
    }
    const Index mirror = start + firstLineFrom(a.idx + start, length, row);
    if (mirror == start + length || a.idx[mirror] != row || (values && values[mirror] != values[k])) return false;
  }
  return found[0] + found[1] + found[2] + found[3] == sought;
}

template <class Word>
bool isSymmetricBySearch(Team team, const Pattern& a, const Word* values) {
  std::atomic<bool> symmetric{true};
  const size_t unmatched = team.sumChunks(a.nnz, [&](size_t begin, size_t end) {
    size_t balance = 0;
    forEntryBlocks(a.ptr, lineOf(a.ptr, a.nrows, Index(begin)), begin, end,
                   [&](size_t first, size_t count, const Index* rows) {
                     if (symmetric && !findsMirrors(a, values, first, count, rows, balance)) symmetric = false;
                   });
    return balance;
  });
  return symmetric && unmatched == 0;
}

}  // namespace

bool isSymmetric(Team team, const Pattern& a, Values values) {
  // A sample also rejects most unsymmetric matrices at once.
  Samples samples;
  for (size_t sample = 0, count = std::min<size_t>(kSamples, a.nnz); sample < count; sample++) {
    const Index k = Index(evenCut(a.nnz, count, sample)), row = lineOf(a.ptr, a.nrows, k), col = a.idx[k];
    if (!std::binary_search(a.idx + a.ptr[col], a.idx + a.ptr[col + 1], row)) return false;
    samples.emplace_back(row, col);
  }
  bool symmetric = false;
  withWord(values.dtype, [&](auto tag) {
    const auto* words = values.as<const typename decltype(tag)::type>();
    if (team.threads() <= kFewThreads)
      symmetric = isSymmetricFromEnds(team, a, words, samples);
    else if (kRowsASearch * a.nnz < size_t(a.nrows) * team.threads())
      symmetric = isSymmetricBySearch(team, a, words);
    else
      symmetric = isSymmetricByRanges(team, a, words, samples);
  });
  return symmetric;
}

void symmetry(Results& out, Team team, const Pattern& a, Values values) {
  out.number("symmetric", isSymmetric(team, a, values));
}

}  // namespace msrep
