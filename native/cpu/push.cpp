// The second half of a push: summing the terms of each bin.
#include "cpu/push.h"

#include <numeric>
#include <utility>

#include "cpu/groups.h"
#include "cpu/sums.h"

namespace msrep {
namespace {

constexpr Index kNoRow = ~Index(0);

// `sum` with `term` added if they are of one row, and otherwise `term`. It chooses by masks, as a branch would be
// mispredicted.
template <class Add, class T>
MSREP_INLINE Term joined(Term sum, Term term) {
  const uint64_t isSameRow = -uint64_t(sum.row == term.row);
  const uint64_t added = Term::bitsOf(T(Add::apply(sum.value<T>(), term.value<T>())));
  const Index keepsSource = Index(isSameRow) & -Index(added == sum.bits);
  return {term.row, (sum.source & keepsSource) | (term.source & ~keepsSource),
          (added & isSameRow) | (term.bits & ~isSameRow)};
}

// Adds each term to the sum of its row, where sums[0] is that of `firstRow`.
template <class Add, class T>
void addInPlace(Span<const Term> terms, Index firstRow, Term* sums) {
  for (const Term& term : terms) sums[term.row - firstRow] = joined<Add, T>(sums[term.row - firstRow], term);
}

// Adds each term to the sum that its `row` numbers.
template <class Add, class T>
void addRepeats(Span<const Term> terms, Term* sums) {
  for (const Term& term : terms) {
    Term& sum = sums[term.row];
    sum = joined<Add, T>(sum, {sum.row, term.source, term.bits});
  }
}

// Adds the old entries to the sums, and keeps those that differ from the old entry. Returns their number.
template <class Add, class T>
size_t keepChanges(Span<Term> sums, const Wanted& wanted) {
  const T* values = static_cast<const T*>(wanted.values);
  const uint8_t* present = wanted.present;
  size_t count = 0;
  const auto merge = [=](size_t k) {
    const Term sum = sums[k];
    const bool existed = present[sum.row];
    const T old = values[sum.row];
    const Term merged = joined<Add, T>({sum.row | (Index(existed) - 1), 0, Term::bitsOf(old)}, sum);
    const T value = merged.value<T>();
    return std::pair(merged.bits, !existed | !((value == old) | ((value != value) & (old != old))));
  };
  forGroups<8>(0, sums.size, merge, [&count, sums](size_t k, auto merged) {
    sums[count] = {sums[k].row, sums[k].source, merged.first};
    count += merged.second;
  });
  return count;
}

// The parts that depend on the monoid.
struct Loops {
  void (*addInPlace)(Span<const Term>, Index, Term*);
  void (*addRepeats)(Span<const Term>, Term*);
  size_t (*keepChanges)(Span<Term>, const Wanted&);  // null if every sum is a change
};

Loops loopsOf(SemiringId semiring) {
  return forSemiring(semiring.index, [](auto tag) -> Loops {
    using Add = typename decltype(tag)::type::Add;
    using T = typename decltype(tag)::type::Value;
    return {addInPlace<Add, T>, addRepeats<Add, T>, kKeepsBest<Add> ? nullptr : &keepChanges<Add, T>};
  });
}

// The terms of one bin.
struct BinTerms {
  const PushedTerms& all;
  size_t bin;
  Index firstRow;
  size_t rows;
  size_t size;

  template <class Visit>
  void forRuns(Visit&& visit) const {
    for (size_t run = 0; run < all.runs(); run++) visit(all.of(bin, run));
  }
};

// A stable radix sort by row, with digits no wider than the number of terms repays. `room` holds twice the terms.
const Term* sortByRow(const BinTerms& terms, Term* room) {
  constexpr unsigned kLeastBits = 4, kMostBits = 11;
  const unsigned bits = bitsFor(terms.rows), widest = std::clamp(bitsFor(terms.size) + 1, kLeastBits, kMostBits);
  const unsigned passes = std::max(1u, (bits + widest - 1) / widest), width = (bits + passes - 1) / passes;
  Term *to = room, *from = room + terms.size;
  for (unsigned pass = 0; pass < passes; pass++, std::swap(to, from)) {
    const auto digit = [shift = pass * width, mask = (1u << width) - 1](const Term& term) {
      return term.row >> shift & mask;
    };
    const auto forTerms = [&](auto visit) {
      pass == 0 ? terms.forRuns(visit) : visit(Span<const Term>{from, terms.size});
    };
    Index next[1 << kMostBits];
    std::fill_n(next, 1 << width, 0);
    forTerms([&next, digit](Span<const Term> some) {
      for (const Term& term : some) next[digit(term)]++;
    });
    std::exclusive_scan(next, next + (1 << width), next, Index(0));
    forTerms([&next, digit, to](Span<const Term> some) {
      for (const Term& term : some) to[next[digit(term)]++] = term;
    });
  }
  return from;
}

// Writes the sums of a bin after the workspace's, and returns them.
Span<Term> sumBin(const Loops& loops, const BinTerms& terms, Workspace& space) {
  if (terms.all.areSums()) {
    Term* sums = space.sums.makeRoom(terms.size);
    std::copy_n(terms.all.of(0, 0).data, terms.size, sums);
    return {sums, terms.size};
  }
  if (terms.size < terms.rows / 2) {
    Term* sums = space.sums.makeRoom(terms.size);
    Term* const room = space.sorted.makeRoom(2 * terms.size);
    const Term* sorted = sortByRow(terms, room);
    Term* repeats = sorted == room ? room + terms.size : room;
    // A row's first term starts its sum. The others are listed, and added afterwards.
    Index count = 0, row = kNoRow;
    for (size_t k = 0, size = terms.size; k < size; k++) {
      sums[count] = repeats[k - count] = sorted[k];
      repeats[k - count].row = count - 1;
      count += sorted[k].row != std::exchange(row, sorted[k].row);
    }
    loops.addRepeats({repeats, terms.size - count}, sums);
    return {sums, count};
  }
  Term* sums = space.sums.makeRoom(terms.rows);
  std::fill_n(sums, terms.rows, Term{kNoRow, 0, 0});
  terms.forRuns([&](Span<const Term> some) { loops.addInPlace(some, terms.firstRow, sums); });
  size_t count = 0;
  for (const Term sum : Span<Term>{sums, terms.rows}) {
    sums[count] = sum;
    count += sum.row != kNoRow;
  }
  return {sums, count};
}

}  // namespace

PushedSums::PushedSums(Team team, SemiringId semiring, const PushedTerms& terms, const Wanted& wanted)
    : team_(team), bins_(terms.bins()) {
  const Loops loops = loopsOf(semiring);
  team.run(bins(), [&](size_t bin, unsigned worker) {
    BinTerms own{terms, bin, Index(terms.firstRow(bin)), terms.firstRow(bin + 1) - terms.firstRow(bin), 0};
    for (size_t run = 0; run < terms.runs(); run++) own.size += terms.of(bin, run).size;
    Workspace& space = team.workspace(worker);
    const Span<Term> sums = sumBin(loops, own, space);
    const size_t count = wanted.values && loops.keepChanges ? loops.keepChanges(sums, wanted) : sums.size;
    bins_[bin].sums = {worker, std::exchange(space.sums.size, space.sums.size + count), count};
  });
  for (Bin& bin : bins_) bin.before = std::exchange(size_, size_ + bin.sums.size);
}

void push(Results& out, Team team, SemiringId semiring, Index nrows, const Index* ptr, const Index* rows, Values values,
          Indices xIndices, Values x, Mask mask) {
  const SemiringOps ops = semiringOps(semiring);
  const PushedTerms terms(team, semiring, {nrows, ptr, rows, values, xIndices, x}, {mask});
  const PushedSums sums(team, semiring, terms, {mask});
  Index* indices = out.array<Index>("indices", sums.size());
  const Values y = ops.patternOnly ? Values() : out.array("values", ops.dtype, sums.size());
  withWord(ops.dtype, [&](auto tag) {
    using Word = typename decltype(tag)::type;
    team.run(sums.bins(), [&](size_t bin, unsigned) {
      Index* nextIndex = indices + sums.before(bin);
      for (const Term& sum : sums.of(bin)) *nextIndex++ = sum.row;
      if (!y.data) return;
      Word* nextValue = y.as<Word>() + sums.before(bin);
      for (const Term& sum : sums.of(bin)) *nextValue++ = sum.value<Word>();
    });
  });
}

}  // namespace msrep
