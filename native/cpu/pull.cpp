// The row-based product, on pCSR or on pCOO sorted by row. Each partition writes its own rows straight into the result,
// and the carries of shared rows are folded in afterwards, in order.
#include <utility>

#include "cpu/flags.h"
#include "cpu/simd.h"
#include "cpu/sums.h"

namespace msrep {
namespace {

// What makes a product skip terms: a bitmap x, or a mask.
struct Gaps {
  const uint8_t* inX;  // null when x is full
  Mask mask;
  const Index* leads;  // see leads.h; optional
};

// Finishes each listed row whose lead column (see leads.h) is present in x, and leaves the other rows in the list.
template <class S>
size_t followLeads(const RowRun& run, Gaps gaps, Index* wanted, size_t count, uint8_t* present) {
  using T = typename S::Value;
  size_t left = 0;
  for (size_t w = 0; w < count; w++) {
    const Index row = wanted[w], lead = gaps.leads[row];
    if constexpr (!S::patternOnly) static_cast<T*>(run.y)[row] = static_cast<const T*>(run.x)[lead];
    wanted[left] = row;
    left += !(present[row] = gaps.inX[lead]);
  }
  return left;
}

// Rows that a mask may forbid, times a vector that may be a bitmap. The wanted rows are listed a batch at a time, so
// that their first entries can be fetched ahead: with an early exit, those are nearly all that is read.
template <class S>
void probeRows(const RowRun& given, Gaps gaps, uint8_t* present) {
  using T = typename S::Value;
  constexpr size_t kAhead = 16;
  const RowRun run = given;
  const uint8_t* inX = gaps.inX;
  const T *a = static_cast<const T*>(run.a), *x = static_cast<const T*>(run.x);
  std::fill(present + run.startRow, present + run.endRow, 0);

  for (size_t begin = run.startRow; begin < run.endRow; begin += kRowBatch) {
    Index wanted[kRowBatch];
    size_t count = listWantedRows(run.ptr, gaps.mask, begin, std::min<size_t>(begin + kRowBatch, run.endRow), wanted);
    if constexpr (std::is_same_v<typename S::Add, Any> && !S::usesMatrix)
      if (gaps.leads && inX) count = followLeads<S>(run, gaps, wanted, count, present);
    for (size_t w = 0; w < count; w++) {
      __builtin_prefetch(run.idx + run.ptr[wanted[std::min(w + kAhead, count - 1)]]);
      const size_t row = wanted[w];
      T sum = S::neutral();
      uint8_t found = 0;
      for (size_t k = run.ptr[row], stop = std::min(run.ptr[row + 1], run.endIdx); k < stop; k++) {
        const Index col = run.idx[k];
        const uint8_t has = !inX || inX[col];
        found |= has;
        if constexpr (S::Add::stopsEarly) {
          if (has && S::Add::isFinal(sum = S::add(sum, S::term(a, k, x, col)))) break;
        } else {
          const T terms[] = {S::neutral(), S::term(a, k, x, col)};  // chosen by index: a branch would be mispredicted
          sum = S::add(sum, terms[has]);
        }
      }
      present[row] = found;
      if constexpr (!S::patternOnly) static_cast<T*>(run.y)[row] = sum;
    }
  }
}

void flagFilledRows(const Index* __restrict ptr, uint8_t* __restrict present, size_t count) {
  for (size_t row = 0; row < count; row++) present[row] = ptr[row] < ptr[row + 1];
}

// Whether x outgrows the second-level cache, and short runs of entries each touch many of its lines. In a stencil they
// follow a few streams, which the hardware fetches ahead by itself.
bool isScattered(const Entries& a) {
  constexpr size_t kSamples = 8, kRun = 256, kCachedColumns = 1 << 17, kLineColumns = 8, kSlots = 251;
  if (a.format != Format::csr || a.ncols < kCachedColumns || a.nnz < kRun) return false;
  size_t newLines = 0;
  for (size_t sample = 0; sample < kSamples; sample++) {
    Index recent[kSlots] = {};
    for (const Index column : Indices{a.cols + evenCut(a.nnz - kRun, kSamples, sample), kRun}) {
      const Index line = column / kLineColumns;
      newLines += std::exchange(recent[line % kSlots], line) != line;
    }
  }
  return 4 * newLines > kSamples * kRun;
}

// Where each term is a value of x, the gaps of a bitmap x can be filled with the monoid's neutral value, and the loops
// for a full x used. That pays if there are many more entries than columns.
bool paysToFillGaps(const DenseProduct& product) {
  constexpr size_t kLeastEntriesAColumn = 8;
  const bool takesSecond = forSemiring(
      product.semiring.index, [](auto tag) { return std::is_same_v<typename decltype(tag)::type::Multiply, Second>; });
  return product.x.present && takesSecond && simd().products[product.semiring.index].rows &&
         product.a.format == Format::csr && product.a.nnz / kLeastEntriesAColumn >= product.a.ncols;
}

Values withGapsFilled(Team team, const Dense& x, const SemiringOps& ops, Scratch<uint64_t>& room) {
  const Values filled{room.reserve(x.size), x.size, ops.dtype};
  team.forChunks(x.size, [&](size_t begin, size_t end) {
    ops.fillNeutral(filled.at(begin), end - begin);
    const void* choices[] = {x.present + begin, x.values.at(begin), filled.at(begin)};
    simd().choose[indexOf(ops.dtype)](choices, filled.at(begin), end - begin);
  });
  return filled;
}

class RowProduct {
 public:
  RowProduct(Team team, const DenseProduct& product, const Index* leads)
      : product_(product),
        gaps_{product.x.present, product.mask, leads},
        ops_(semiringOps(product.semiring)),
        x_(product.x.values),
        probe_(forSemiring(product.semiring.index, [](auto tag) { return &probeRows<typename decltype(tag)::type>; })) {
    const bool fills = paysToFillGaps(product);
    if (fills) x_ = withGapsFilled(team, product.x, ops_, team.workspace(0).filled);
    if (fills || !product.x.present) whole_ = simd().products[product.semiring.index].rows;
    scattered_ = whole_ && isScattered(product.a);
  }

  const SemiringOps& ops() const { return ops_; }
  bool needsFlags() const { return whole_ == nullptr || gaps_.inX || gaps_.mask.flags; }

  // `present` may be null unless needsFlags().
  void sumOwnRows(const RowPartition& part, Values sums, uint8_t* present) const {
    if (product_.a.format == Format::csr)
      return sumRows(product_.a.ptr, part.startRow, part.endRow, part.endIdx, gaps_, sums.data, present);
    ops_.fillNeutral(sums.at(part.startRow), part.endRow - part.startRow);
    std::fill(present + part.startRow, present + part.endRow, 0);
    scatterKernel(product_)(product_, part.ownIdx, part.endIdx, 0, sums.data, present);
    applyMask(product_.mask, present, part.startRow, part.endRow);
  }

  void sumCarry(const RowPartition& part, void* sum, uint8_t* present) const {
    const Index ptr[] = {part.startIdx, part.ownIdx};
    if (product_.a.format == Format::csr)
      return sumRows(ptr, 0, 1, part.ownIdx, {gaps_.inX, {nullptr, false}, nullptr}, sum, present);
    ops_.fillNeutral(sum, 1);
    scatterKernel(product_)(product_, part.startIdx, part.ownIdx, part.startRow - 1, sum, present);
  }

 private:
  void sumRows(const Index* ptr, Index startRow, Index endRow, Index endIdx, Gaps gaps, void* sums,
               uint8_t* present) const {
    const Entries& a = product_.a;
    const RowRun run{ptr, a.cols, a.values.data, x_.data, sums, startRow, endRow, endIdx, a.nnz, scattered_};
    if (!whole_) return probe_(run, gaps, present);
    if (gaps.mask.flags) {
      sumWantedRows(run, gaps.mask, present);
    } else {
      whole_(run);
      if (present) flagFilledRows(ptr + startRow, present + startRow, endRow - startRow);
    }
    if (gaps.inX) dropRowsWithoutTerms(run, gaps.inX, present);
  }

  // Only a row whose sum is still neutral can have met nothing but gaps.
  void dropRowsWithoutTerms(const RowRun& run, const uint8_t* inX, uint8_t* present) const {
    withWord(ops_.dtype, [&](auto tag) {
      using Word = typename decltype(tag)::type;
      Word neutral;
      ops_.fillNeutral(&neutral, 1);
      forEachFlag(present, run.startRow, run.endRow, [&](size_t row) {
        if (static_cast<const Word*>(run.y)[row] != neutral) return;
        const Index *first = run.idx + run.ptr[row], *last = run.idx + std::min(run.ptr[row + 1], run.endIdx);
        present[row] = std::any_of(first, last, [inX](Index column) { return inX[column]; });
      });
    });
  }

  void sumWantedRows(RowRun run, Mask mask, uint8_t* present) const {
    constexpr size_t kAhead = 8;
    const size_t startRow = run.startRow, endRow = run.endRow;
    std::fill(present + startRow, present + endRow, 0);
    for (size_t begin = startRow; begin < endRow; begin += kRowBatch) {
      Index wanted[kRowBatch];
      const size_t count = listWantedRows(run.ptr, mask, begin, std::min(begin + kRowBatch, endRow), wanted);
      for (size_t w = 0; w < count; w++) {
        __builtin_prefetch(run.idx + run.ptr[wanted[std::min(w + kAhead, count - 1)]]);
        run.startRow = wanted[w], run.endRow = wanted[w] + 1;
        whole_(run);
        present[wanted[w]] = 1;
      }
    }
  }

  const DenseProduct& product_;
  Gaps gaps_;
  SemiringOps ops_;
  Values x_;
  bool scattered_;
  void (*whole_)(const RowRun&) = nullptr;
  void (*probe_)(const RowRun&, Gaps, uint8_t*);
};

struct Carry {
  alignas(uint64_t) unsigned char sum[sizeof(uint64_t)] = {};
  Index row = 0;
  uint8_t present = 0;
};

}  // namespace

void pull(Results& out, Team team, const DenseProduct& product, bool knownPresence, const Index* leads) {
  const RowProduct rows(team, product, leads);
  const Values sums = out.array("values", rows.ops().dtype, product.a.nrows);
  uint8_t* present = knownPresence && !rows.needsFlags() ? nullptr : out.array<uint8_t>("present", product.a.nrows);

  std::vector<Carry> carries(product.cuts.size - 1);
  std::atomic<size_t> nvals{0};
  team.run(carries.size(), [&](size_t p, unsigned) {
    const RowPartition part = rowPartition(product.a, product.cuts, p);
    rows.sumOwnRows(part, sums, present);
    if (present) nvals += simd().countFlags(present + part.startRow, part.endRow - part.startRow);
    if (!part.hasCarry() || !product.mask.allows(part.startRow - 1)) return;
    carries[p].row = part.startRow - 1;
    rows.sumCarry(part, carries[p].sum, &carries[p].present);
  });

  const Stopwatch merging;
  for (const Carry& carry : carries) {
    if (!carry.present) continue;
    uint8_t known = 1;
    uint8_t& had = present ? present[carry.row] : known;
    nvals += !had;
    rows.ops().merge(sums.at(carry.row), &had, carry.sum, &carry.present, 1);
  }
  out.number("mergeMs", merging.milliseconds());
  out.number("nvals", double(nvals));
}

}  // namespace msrep
