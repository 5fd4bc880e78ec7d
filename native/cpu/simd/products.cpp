// The inner loops of products whose right operand is full.
#include "cpu/simd/lanes.h"

namespace msrep::MSREP_ISA {
namespace {

// Four entries a step. The last step of a row reads on into the next rows and discards the surplus, so that short rows
// of any length take the same path, and no mispredicted branch stalls the loads from x.
template <class S>
__attribute__((noinline)) void sumAdjacentRows(const RowRun& given) {
  using T = typename S::Value;
  constexpr size_t kAhead = 64;
  const RowRun run = given;
  const T *a = static_cast<const T*>(run.a), *x = static_cast<const T*>(run.x);
  T* y = static_cast<T*>(run.y);
  for (size_t row = run.startRow; row < run.endRow; row++) {
    const Index* bounds = run.ptr + row;
    size_t k = bounds[0];
    const size_t end = bounds[1] < run.endIdx ? bounds[1] : run.endIdx;
    if constexpr (!S::usesMatrix && !S::usesVector) {
      y[row] = T(end - k);
    } else if (end + 4 + kAhead <= run.nnz) {
      Lanes<S, 4> sums;
      for (;; k += 4) {
        prefetchAhead<S>(a, run.idx, k);
        if (S::usesVector && run.scattered)
          for (size_t lane = 0; lane < 4; lane++) __builtin_prefetch(x + run.idx[k + kAhead + lane]);
        if (k + 4 >= end) break;
        sums.add(a, run.idx, k, x);
      }
      sums.addFirst(Index(end - k), a, run.idx, k, x);
      y[row] = sums.total();
    } else {
      T sum = S::neutral();
      for (; k < end; k++) sum = S::add(sum, S::term(a, k, x, run.idx[k]));
      y[row] = sum;
    }
  }
}

// Listed rows go one by one, since a test for them in that loop costs short rows a fifth.
template <class S>
void sumRows(const RowRun& given) {
  if (!given.listed) return sumAdjacentRows<S>(given);
  RowRun one = given;
  one.startRow = 0, one.endRow = 1;
  for (size_t k = given.startRow; k < given.endRow; k++) {
    one.ptr = given.ptr + given.listed[k], one.y = static_cast<typename S::Value*>(given.y) + k;
    sumAdjacentRows<S>(one);
  }
}

// Sums the pieces of one length, and moves `run` past them. It is scalar, since the loads and stores are all of the
// work: gathering x by vector instructions took twice as long. `kStep` pieces share a prefetch.
template <class S, size_t kStep, class Length>
MSREP_INLINE void sumPieces(PanelRun& run, Length length) {
  using T = typename S::Value;
  const uint16_t *row = run.rows, *columns = run.columns, *const end = row + run.pieces[length - 1];
  const T *a = static_cast<const T*>(run.a), *x = static_cast<const T*>(run.x);
  T* y = static_cast<T*>(run.y);
  const auto addPiece = [&]() __attribute__((always_inline)) {
    LoneSum<S> sum;
    for (size_t k = 0; k < length; k++) sum.add(S::usesMatrix ? a[k] : T(), x[columns[k]]);
    sum.addTo(y[*row++]);
    columns += length;
    if constexpr (S::usesMatrix) a += length;
  };
  while (row + kStep <= end) {
    prefetchAhead<S>(a, columns, 0);
    if constexpr (kStep > 1) prefetchAfter(row, 0);
    for (size_t step = 0; step < kStep; step++) addPiece();
  }
  while (kStep > 1 && row < end) addPiece();
  run.rows = row, run.columns = columns, run.a = a;
}

template <class S>
void sumPanel(const PanelRun& given) {
  PanelRun run = given;
#pragma GCC unroll 1
  for (size_t length = 1; length <= PanelHeader::kLongest; length++) sumPieces<S, 1>(run, length);
}

// The same with a loop for each length, which takes too long to compile for every semiring.
template <class S, size_t... Shorter>
void sumPanelUnrolled(const PanelRun& given) {
  PanelRun run = given;
  (sumPieces<S, (Shorter < 2 ? 4 / (Shorter + 1) : 1)>(run, std::integral_constant<size_t, Shorter + 1>()), ...);
}

template <class S, size_t... Shorter>
constexpr auto panelLoop(std::index_sequence<Shorter...>) {
  if constexpr (std::is_floating_point_v<typename S::Value> && !kPicks<typename S::Add> &&
                !kPicks<typename S::Multiply>)
    return sumPanelUnrolled<S, Shorter...>;
  else
    return sumPanel<S>;
}

// Min or max for a sum that is never NaN, which is one instruction in place of three. It still ignores a NaN term.
template <class Add>
struct Lean : Add {
  template <class T>
  static MSREP_INLINE T neutral() {
    return T(std::is_same_v<Add, Min> ? __builtin_inf() : -__builtin_inf());
  }

  template <class T>
  static MSREP_INLINE T apply(T sum, T term) {
    if constexpr (std::is_same_v<Add, Min>)
      return term < sum ? term : sum;
    else
      return term > sum ? term : sum;
  }
};

template <class S>
void sumDiagonals(const DiagonalRun& given) {
  using T = typename S::Value;
  constexpr size_t kRows = DiagonalRun::kRows, kLineEntries = 64 / sizeof(T), kAhead = 4 * kRows;
  const DiagonalRun run = given;
  const T *a = static_cast<const T*>(run.a), *x = static_cast<const T*>(run.x);
  for (size_t block = run.startBlock; block < run.endBlock; block++) {
    const size_t row = block * kRows;
    Lanes<S, kRows> sums;
    for (size_t d = 0; d < run.count; d++) {
      const Index present = run.presence[block * run.count + d];
      if (present == 0) continue;  // it may lie outside x
      const size_t k = row + size_t(run.valueStarts[d]);
      for (size_t line = 0; S::usesMatrix && line < kRows; line += kLineEntries) prefetchAfter(a, k + line, kAhead);
      sums.addAdjacent(present, a, k, x, row + size_t(run.offsets[d]));
    }
    sums.store(static_cast<T*>(run.y) + row);
  }
}

template <class S>
void sumCoordinates(const CoordinateRun& run) {
  using T = typename S::Value;
  for (size_t k = run.startIdx; k < run.endIdx; k++) {
    T& sum = static_cast<T*>(run.y)[run.rows[k]];
    sum = S::add(sum, S::term(static_cast<const T*>(run.a), k, static_cast<const T*>(run.x), run.cols[k]));
  }
}

template <class S>
constexpr Simd::Products productsOf() {
  using Add = typename S::Add;
  Simd::Products products{};
  if constexpr (std::is_same_v<Add, Plus> || std::is_same_v<Add, Min> || std::is_same_v<Add, Max>) {
    products.rows = sumRows<S>;
    if constexpr (S::usesVector) {
      constexpr std::make_index_sequence<PanelHeader::kLongest> lengths;
      products.panel = panelLoop<S>(lengths);
      if constexpr (std::is_floating_point_v<typename S::Value> && !std::is_same_v<Add, Plus>)
        products.leanPanel = panelLoop<Semiring<Lean<Add>, typename S::Multiply, typename S::Value>>(lengths);
      products.diagonals = sumDiagonals<S>;
      products.coordinates = sumCoordinates<S>;
    }
  }
  return products;
}

template <class... S>
constexpr Simd::ProductTable tableOf(List<S...>) {
  return {{productsOf<S>()...}};
}

}  // namespace

extern const Simd::ProductTable kProducts = tableOf(Semirings());

}  // namespace msrep::MSREP_ISA
