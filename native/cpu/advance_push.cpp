#include <bitset>
#include <cmath>
#include <numeric>

#include "cpu/advance.h"
#include "cpu/flags.h"
#include "cpu/push.h"
#include "cpu/simd.h"
#include "cpu/sums.h"

namespace msrep {
namespace {

// A frontier in two parts, each ascending: the entries that advance now, and those that wait.
struct Split {
  Indices nearIndices;
  Values nearValues;
  Indices farIndices;
  Values farValues;
};

// Calls visit(first, bits, all) for groups of up to 64 positions. `bits` are those of `all` whose value passes the
// test.
template <class T, class Test, class Visit>
void forTestedGroups(const T* values, size_t begin, size_t end, Test test, Visit visit) {
  for (; begin < end; begin += 64) {
    const size_t size = std::min<size_t>(64, end - begin);
    uint8_t flags[64] = {};
    for (size_t k = 0; k < size; k++) flags[k] = test(values[begin + k]);
    visit(begin, packFlags(flags), ~uint64_t(0) >> (64 - size));
  }
}

template <class Add, class T>
Split splitByWindow(Team team, Indices indices, Values x, double window) {
  const T* values = x.as<T>();
  const size_t chunks = Team::chunksIn(x.size);
  std::vector<size_t> nearBefore(chunks + 1);
  std::vector<double> bests(chunks);
  // The largest value comes first for max, so it is negated. A NaN never waits.
  const auto priority = [](T value) { return std::is_same_v<Add, Max> ? -double(value) : double(value); };
  team.forChunks(x.size, [&](size_t begin, size_t end) {
    double least[4] = {HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
    size_t k = begin;
    for (; k + 4 <= end; k += 4)
      for (size_t lane = 0; lane < 4; lane++) least[lane] = std::min(least[lane], priority(values[k + lane]));
    for (; k < end; k++) least[0] = std::min(least[0], priority(values[k]));
    bests[begin / Team::kGrain] = *std::min_element(least, least + 4);
  });
  const double limit = *std::min_element(bests.begin(), bests.end()) + window;
  const auto isNear = [=](T value) { return !(priority(value) > limit); };
  team.forChunks(x.size, [&](size_t begin, size_t end) {
    size_t near = 0;
    forTestedGroups(values, begin, end, isNear,
                    [&](size_t, uint64_t bits, uint64_t) { near += std::bitset<64>(bits).count(); });
    nearBefore[begin / Team::kGrain + 1] = near;
  });
  std::partial_sum(nearBefore.begin(), nearBefore.end(), nearBefore.begin());

  const size_t near = nearBefore.back();
  if (near == x.size) return {indices, x, {}, {}};
  Index* sortedIndices = team.workspace(0).splitIndices.reserve(x.size);
  T* sorted = reinterpret_cast<T*>(team.workspace(0).splitValues.reserve(x.size));
  team.forChunks(x.size, [&](size_t begin, size_t end) {
    const auto appendFrom = [=](size_t next) {
      return [=](size_t k) mutable { sortedIndices[next] = indices[k], sorted[next++] = values[k]; };
    };
    const size_t before = nearBefore[begin / Team::kGrain];
    auto appendNear = appendFrom(before), appendFar = appendFrom(near + begin - before);
    forTestedGroups(values, begin, end, isNear, [&](size_t first, uint64_t bits, uint64_t all) {
      forEachBit(bits, first, appendNear);
      forEachBit(all & ~bits, first, appendFar);
    });
  });
  const size_t far = x.size - near;
  return {{sortedIndices, near}, {sorted, near, x.dtype}, {sortedIndices + near, far}, {sorted + near, far, x.dtype}};
}

Split split(Team team, SemiringId semiring, Indices indices, Values x, double window) {
  if (window == HUGE_VAL || x.size <= 1) return {indices, x, {}, {}};
  return forSemiring(semiring.index, [](auto tag) {
    using S = typename decltype(tag)::type;
    return &splitByWindow<std::conditional_t<std::is_same_v<typename S::Add, Max>, Max, Min>, typename S::Value>;
  })(team, indices, x, window);
}

// A vector that is written in place, and the log of what it held. The log is null if it has none of the rows.
template <class Word>
struct Target {
  static constexpr size_t kLogWords = 3;

  Word* values;
  uint8_t* present;
  uint32_t* log;

  // Writes value(sum) at each sum's row, and returns how many entries are new.
  template <class Value>
  size_t write(Span<const Term> sums, size_t before, Value value) const {
    const Target own = *this;
    size_t added = sums.size;
    for (size_t k = 0; own.log && k < sums.size; k++) {
      const Index row = sums[k].row, existed = own.present[row];
      const uint64_t old = own.values[row] & -uint64_t(existed);
      uint32_t* record = own.log + kLogWords * (before + k);
      record[0] = row | existed << 31;
      std::memcpy(record + 1, &old, sizeof old);
      added -= existed;
    }
    for (const Term& sum : sums) own.values[sum.row] = value(sum), own.present[sum.row] = 1;
    return added;
  }
};

template <class T>
void prefetchRows(Span<const Term> terms, const T* array) {
  for (const Term& term : terms) __builtin_prefetch(array + term.row, 1);
}

bool hasAnyRow(Team team, const uint8_t* present, const PushedSums& sums) {
  std::atomic<bool> found{false};
  team.run(sums.bins(), [&](size_t bin, unsigned) {
    uint8_t any = 0;
    for (const Term& sum : sums.of(bin)) any |= present[sum.row];
    if (any) found = true;
  });
  return found;
}

// A large step whose sums are all `value` needs no order among its terms, and yields flags.
template <class Word>
void markReached(Results& out, Team team, const PushedTerms& terms, Word value, Word* values, Span<uint8_t> present,
                 int32_t* parents, uint8_t* parentsPresent) {
  uint8_t* reached = out.array<uint8_t>("flags", present.size);
  std::atomic<size_t> added{0};
  team.run(terms.bins(), [=, &terms, &added](size_t bin, unsigned) {
    const size_t begin = terms.firstRow(bin), size = terms.firstRow(bin + 1) - begin;
    std::fill_n(reached + begin, size, 0);
    // Backwards, so that the first source is written last.
    for (size_t run = terms.runs(); run-- > 0;) {
      const Span<const Term> some = terms.of(bin, run);
      for (const Term& term : some) reached[term.row] = 1, values[term.row] = value;
      for (size_t k = parents ? some.size : 0; k-- > 0;) parents[some[k].row] = int32_t(some[k].source);
    }
    for (uint8_t* flags : {present.data, parentsPresent})
      if (flags) addFlags(flags + begin, reached + begin, size);
    added += simd().countFlags(reached + begin, size);
  });
  out.number("added", double(added));
}

// Merges the sums with the waiting entries, of which a sum replaces the one at its row. Returns the number written.
template <class Word>
size_t mergeWaiting(Span<const Term> sums, Indices rows, const Word* waiting, Index* indices, Word* values) {
  size_t s = 0, w = 0, count = 0;
  for (; s < sums.size && w < rows.size; count++) {
    const Index row = sums[s].row, other = rows[w];
    const Word choices[] = {waiting[w], sums[s].value<Word>()};
    indices[count] = std::min(row, other);
    values[count] = choices[row <= other];
    s += row <= other;
    w += other <= row;
  }
  for (; s < sums.size; s++, count++) {
    indices[count] = sums[s].row;
    if (values) values[count] = sums[s].value<Word>();
  }
  for (; w < rows.size; w++, count++) indices[count] = rows[w], values[count] = waiting[w];
  return count;
}

// Writes the next frontier: the sums, and the entries that wait.
template <class Word>
void exportFrontier(Results& out, Team team, const PushedTerms& terms, const PushedSums& sums, const Split& parts,
                    DType dtype, bool isConstant) {
  const size_t bins = sums.bins(), most = sums.size() + parts.farIndices.size;
  const Indices far = parts.farIndices;
  const auto farBefore = [&](size_t bin) {
    return bin == bins ? far.size : size_t(std::lower_bound(far.begin(), far.end(), terms.firstRow(bin)) - far.begin());
  };
  const auto merge = [&](size_t bin, Index* indices, Word* values) {
    const size_t first = farBefore(bin);
    return mergeWaiting(sums.of(bin), {far.data + first, farBefore(bin + 1) - first},
                        parts.farValues.as<Word>() + first, indices, values);
  };
  if (far.size == 0) {
    Index* indices = out.array<Index>("indices", most);
    Word* values = isConstant ? nullptr : out.array("values", dtype, most).as<Word>();
    return team.run(bins, [&](size_t bin, unsigned) {
      merge(bin, indices + sums.before(bin), values ? values + sums.before(bin) : nullptr);
    });
  }

  // How many entries a bin has is known only after its merge.
  Index* mergedIndices = team.workspace(0).mergedIndices.reserve(most);
  Word* merged = reinterpret_cast<Word*>(team.workspace(0).mergedValues.reserve(most));
  const auto start = [&](size_t bin) { return sums.before(bin) + farBefore(bin); };
  std::vector<size_t> before(bins + 1);
  team.run(bins, [&](size_t bin, unsigned) {
    before[bin + 1] = merge(bin, mergedIndices + start(bin), merged + start(bin));
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  Index* indices = out.array<Index>("indices", before.back());
  Word* values = out.array("values", dtype, before.back()).as<Word>();
  team.run(bins, [&](size_t bin, unsigned) {
    std::copy_n(mergedIndices + start(bin), before[bin + 1] - before[bin], indices + before[bin]);
    std::copy_n(merged + start(bin), before[bin + 1] - before[bin], values + before[bin]);
  });
}

}  // namespace

void advanceByPush(Results& out, Team team, SemiringId semiring, const Index* ptr, const Index* rows, Values a,
                   Indices xIndices, Values x, Values constant, Values stateValues, Span<uint8_t> statePresent,
                   bool accumulates, double window, Span<int32_t> parents, Span<uint8_t> parentsPresent) {
  const Split parts = split(team, semiring, xIndices, x, window);
  const Wanted wanted{{accumulates ? nullptr : statePresent.data, true},
                      accumulates ? stateValues.data : nullptr,
                      statePresent.data,
                      parents.data != nullptr};
  const PushedTerms terms(team, semiring, {Index(statePresent.size), ptr, rows, a, parts.nearIndices, parts.nearValues},
                          wanted);
  withWord(stateValues.dtype, [&](auto tag) {
    using Word = typename decltype(tag)::type;
    const Word* fixed = constant.as<const Word>();
    if (fixed && terms.size() > statePresent.size / 32 && !hasFlagBeyond(team, parentsPresent, statePresent.data))
      return markReached(out, team, terms, *fixed, stateValues.as<Word>(), statePresent, parents.data,
                         parentsPresent.data);

    if (terms.bins() == 1) {
      // They arrive while the terms are sorted.
      if (!accumulates) prefetchRows(terms.of(0, 0), stateValues.as<Word>());
      if (parents.data) prefetchRows(terms.of(0, 0), parents.data), prefetchRows(terms.of(0, 0), parentsPresent.data);
    }
    const PushedSums sums(team, semiring, terms, wanted);
    exportFrontier<Word>(out, team, terms, sums, parts, stateValues.dtype, fixed);
    const bool onlyAdds =
        !accumulates && parts.farIndices.size == 0 && !(parents.data && hasAnyRow(team, parentsPresent.data, sums));
    const auto log = [&](const char* name) {
      return onlyAdds ? nullptr : out.array<uint32_t>(name, Target<Word>::kLogWords * sums.size());
    };
    const Target<Word> state{stateValues.as<Word>(), statePresent.data, log("log")};
    const Target<uint32_t> tree{reinterpret_cast<uint32_t*>(parents.data), parentsPresent.data,
                                parents.data ? log("parentsLog") : nullptr};
    std::atomic<size_t> added{0}, parentsAdded{0};
    team.run(sums.bins(), [&](size_t bin, unsigned) {
      added += state.write(sums.of(bin), sums.before(bin),
                           [fixed](const Term& sum) { return fixed ? *fixed : sum.value<Word>(); });
      if (parents.data)
        parentsAdded += tree.write(sums.of(bin), sums.before(bin), [](const Term& sum) { return sum.source; });
    });
    if (onlyAdds) return;
    out.number("added", double(added));
    if (parents.data) out.number("parentsAdded", double(parentsAdded));
  });
}

}  // namespace msrep
