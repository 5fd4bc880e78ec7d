// The first half of a push: listing its terms, and dealing them into bins.
#include <numeric>
#include <utility>

#include "common/semirings.h"
#include "cpu/flags.h"
#include "cpu/groups.h"
#include "cpu/push.h"

namespace msrep {
namespace {

// A run of this many terms stays in the second-level cache.
constexpr size_t kRunTerms = 16384;
// More would overflow the cache with half-written lines while terms are dealt into them.
constexpr size_t kMostBins = 256;

// Some entries of the frontier's columns. A loop over short columns mispredicts the end of most, and so waits for each
// cache miss in turn. A flat loop over a block has many on their way at once.
struct Block {
  static constexpr size_t kEntries = 512, kStride = 8;

  size_t size;
  Index entries[kEntries + kStride];
  Index positions[kEntries + kStride];  // in the frontier
};

// Writes the block's terms for which keep(row, term) holds, and returns their end. That test is unpredictable and
// misses the cache, so all of them are made before any answer is used.
template <class S, class Keep>
MSREP_INLINE Term* listTermsIf(const Frontier& given, const Block& block, Term* next, Keep keep) {
  using T = typename S::Value;
  const Frontier own = given;  // in registers, whatever is written
  const Index aMask = own.a.size > 1 ? ~0u : 0, xMask = own.x.size > 1 ? ~0u : 0;
  const auto termOf = [&](size_t k) {
    return S::term(own.a.as<T>(), block.entries[k] & aMask, own.x.as<T>(), block.positions[k] & xMask);
  };
  uint8_t isKept[Block::kEntries + Block::kStride];
  const size_t size = block.size;
  for (size_t k = 0; k < size; k++) isKept[k] = keep(own.rows[block.entries[k]], termOf(k));
  forEachFlag(isKept, 0, size, [&](size_t k) {
    *next++ = {own.rows[block.entries[k]], own.columns[block.positions[k]], Term::bitsOf(termOf(k))};
  });
  return next;
}

template <class S>
Term* listTerms(const Frontier& frontier, const Wanted& wanted, const Block& block, Term* next) {
  using T = typename S::Value;
  using Add = typename S::Add;
  if constexpr (kKeepsBest<Add>)
    if (const T* old = static_cast<const T*>(wanted.values)) {
      // A loop that only fetches has many more misses on their way than one that also waits for them.
      for (size_t k = 0; k < block.size; k++) __builtin_prefetch(old + frontier.rows[block.entries[k]]);
      // Most terms of a search improve on nothing, and go no further.
      return listTermsIf<S>(frontier, block, next, [old, present = wanted.present](Index row, T term) {
        const bool isNoBetter = std::is_same_v<Add, Min> ? term >= old[row] : term <= old[row];
        return !(present[row] & (isNoBetter | (term != term)));
      });
    }
  return listTermsIf<S>(frontier, block, next, [mask = wanted.mask](Index row, T) { return mask.allows(row); });
}

// Tells the rows that came up a short while ago. In a mesh, neighbouring columns share most of their rows.
class RepeatFilter {
 public:
  // Short columns share too little, and so do long ones if the first have shown it.
  bool isWorthIt(size_t length) const { return length > Block::kStride && (seen_ < kSlots / 4 || 2 * kept_ < seen_); }

  // Calls visit(entry) for each entry from first to last whose row is new.
  template <class Visit>
  void forNewRows(const Index* rows, Index first, Index last, Visit visit) {
    if (seen_ == 0) std::fill_n(recent_, kSlots, ~Index(0));
    seen_ += last - first;
    for (Index entry = first; entry < last; entry++) {
      const Index row = rows[entry];
      if (recent_[row % kSlots] == row) continue;
      recent_[row % kSlots] = row;
      kept_++;
      visit(entry);
    }
  }

 private:
  static constexpr size_t kSlots = 2048;

  Index recent_[kSlots];
  size_t seen_ = 0, kept_ = 0;
};

// Makes `list` the wanted terms of the frontier's positions begin to end.
void listRun(SemiringId semiring, const Frontier& frontier, const Wanted& wanted, size_t begin, size_t end,
             Growing<Term>& list) {
  constexpr size_t kAhead = 24;
  const auto listBlock = forSemiring(semiring.index, [](auto tag) { return &listTerms<typename decltype(tag)::type>; });
  const Index *ptr = frontier.ptr, *rows = frontier.rows, *columns = frontier.columns.data;
  const char* values = static_cast<const char*>(frontier.a.data);
  const size_t width = frontier.a.size > 1 ? widthOf(frontier.a.dtype) : 0;
  Block block;
  RepeatFilter filter;
  const bool mayFilter = commonTerm(semiring, frontier).has_value();
  size_t size = 0;
  const auto flush = [&] {
    block.size = std::exchange(size, 0);
    const Term* after = listBlock(frontier, wanted, block, list.makeRoom(block.size));
    list.size = size_t(after - list.data());
  };
  list.size = 0;
  for (size_t p = begin; p < std::min(begin + kAhead, end); p++) __builtin_prefetch(ptr + columns[p]);
  for (size_t p = begin; p < end; p++) {
    __builtin_prefetch(ptr + columns[std::min(p + kAhead, end - 1)]);
    Index first = ptr[columns[p]];
    const Index last = ptr[columns[p] + 1];
    if (mayFilter && last - first <= Block::kEntries && filter.isWorthIt(last - first)) {
      const Index* later = rows + ptr[columns[std::min(p + kAhead / 2, end - 1)]];
      __builtin_prefetch(later), __builtin_prefetch(later + kLineRows);
      filter.forNewRows(rows, first, last, [&](Index entry) {
        block.entries[size] = entry, block.positions[size] = Index(p);
        if (++size >= Block::kEntries) flush();
      });
      continue;
    }
    // Each column writes at least kStride times, and the next one writes over the excess.
    while (first < last) {
      const Index step = std::min<Index>(last - first, Block::kStride);
      __builtin_prefetch(rows + first + step - 1);
      if (width > 0)
        __builtin_prefetch(values + first * width), __builtin_prefetch(values + (first + step - 1) * width);
      for (Index k = 0; k < Block::kStride; k++)
        block.entries[size + k] = first + k, block.positions[size + k] = Index(p);
      first += step;
      if ((size += step) >= Block::kEntries) flush();
    }
  }
  flush();
}

size_t countTerms(const Frontier& frontier, size_t begin, size_t end) {
  size_t count = 0;
  for (size_t p = begin; p < end; p++)
    count += frontier.ptr[frontier.columns[p] + 1] - frontier.ptr[frontier.columns[p]];
  return count;
}

// Cuts the frontier into runs with about equally many terms. A small product gets no cuts.
std::vector<size_t> cutRuns(Team team, const Frontier& frontier, size_t estimate) {
  const size_t size = frontier.columns.size;
  if (estimate < (team.threads() == 1 ? kManyTerms : kLeastSharedTerms)) return {};
  if (estimate < kManyTerms && size < kRunTerms) {
    std::vector<size_t> cuts(std::max<size_t>(2, estimate / (kRunTerms / 2)) + 1);
    for (size_t run = 0; run < cuts.size(); run++) cuts[run] = evenCut(size, cuts.size() - 1, run);
    return cuts;
  }
  std::vector<size_t> terms(std::min<size_t>(size, 128 * team.threads()));
  const auto start = [&](size_t group) { return evenCut(size, terms.size(), group); };
  const auto count = [&](size_t group, unsigned) {
    terms[group] = countTerms(frontier, start(group), start(group + 1));
  };
  if (size >= kRunTerms) team.run(terms.size(), count);
  for (size_t group = 0; size < kRunTerms && group < terms.size(); group++) count(group, 0);

  const size_t total = std::reduce(terms.begin(), terms.end());
  // The estimate met a hub. Its terms cannot be shared out, and the rest are few.
  if (total < kManyTerms && size < kRunTerms) return {};
  const size_t share = std::max(kRunTerms / 2, total / (32 * team.threads()));
  std::vector<size_t> cuts{0};
  for (size_t group = 0, gathered = 0; group < terms.size(); group++)
    if ((gathered += terms[group]) >= share || group + 1 == terms.size())
      cuts.push_back(start(group + 1)), gathered = 0;
  return cuts;
}

// From a sample. To count them all would take a tenth of a small product's time.
size_t estimateTerms(const Frontier& frontier) {
  constexpr size_t kSamples = 32;
  const size_t size = frontier.columns.size, stride = size / kSamples + 1;
  size_t count = 0;
  for (size_t p = 0; p < size; p += stride) count += std::min(stride, size - p) * countTerms(frontier, p, p + 1);
  return count;
}

// Appends `terms` to `dealt` in the order of their bins. Afterwards bin b ends at ends[b], counted from their start.
void deal(Span<const Term> terms, unsigned shift, Span<Index> ends, Growing<Term>& dealt) {
  const auto binOf = [=](size_t k) { return terms[k].row >> shift; };
  forGroups(0, terms.size, binOf, [=](size_t, Index bin) { ends[bin]++; });
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), Index(0));
  Term* out = dealt.makeRoom(terms.size);
  forGroups(0, terms.size, binOf, [=](size_t k, Index bin) { out[ends[bin]++] = terms[k]; });
  dealt.size += terms.size;
}

}  // namespace

PushedTerms::PushedTerms(Team team, SemiringId semiring, const Frontier& frontier, const Wanted& wanted)
    : team_(team), nrows_(frontier.nrows) {
  const size_t estimate = estimateTerms(frontier);
  for (unsigned worker = 0; worker < (estimate < kLeastSharedTerms ? 1 : team.threads()); worker++)
    for (auto list : {&Workspace::listed, &Workspace::dealt, &Workspace::sorted, &Workspace::sums})
      (team.workspace(worker).*list).clear();
  areSums_ = sumDirectly(team, semiring, frontier, estimate, wanted, team.workspace(0).listed);
  const std::vector<size_t> cuts = areSums_ ? std::vector<size_t>() : cutRuns(team, frontier, estimate);
  if (cuts.empty()) {
    if (!areSums_) listRun(semiring, frontier, wanted, 0, frontier.columns.size, team.workspace(0).listed);
    size_ = team.workspace(0).listed.size;
    return;
  }

  dealt_.resize(cuts.size() - 1);
  const size_t mostBins = std::min<size_t>(2 * runs(), std::max<size_t>(kMostBins, 8 * team.threads()));
  for (shift_ = 6; (nrows_ - 1) >> shift_ >= mostBins;) shift_++;
  bins_ = ((nrows_ - 1) >> shift_) + 1;
  ends_.resize(runs() * bins_);
  team.run(runs(), [&](size_t run, unsigned worker) {
    Workspace& space = team.workspace(worker);
    listRun(semiring, frontier, wanted, cuts[run], cuts[run + 1], space.listed);
    dealt_[run] = {worker, space.dealt.size, space.listed.size};
    deal({space.listed.data(), space.listed.size}, shift_, {&ends_[run * bins_], bins_}, space.dealt);
  });
  for (const Extent& run : dealt_) size_ += run.size;
}

Span<const Term> PushedTerms::of(size_t bin, size_t run) const {
  if (dealt_.empty()) return {team_.workspace(0).listed.data(), size_};
  const Index* ends = &ends_[run * bins_];
  const size_t start = bin == 0 ? 0 : ends[bin - 1];
  return {team_.workspace(dealt_[run].worker).dealt.data() + dealt_[run].start + start, ends[bin] - start};
}

}  // namespace msrep
