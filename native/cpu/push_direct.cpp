// A push that keeps a place for each row. If those fit in the cache, one thread writes the terms there faster than a
// few threads list and sort them. The order of each sum's terms is the same.
#include "cpu/groups.h"
#include "cpu/push.h"
#include "cpu/sums.h"

namespace msrep {
namespace {

constexpr size_t kMostBytes = 5 << 20;

// For a monoid such as plus, where no term can be dropped early.
template <class S>
size_t sumAndList(const Frontier& given, Mask mask, void* room, Term* list) {
  using T = typename S::Value;
  constexpr size_t kAhead = 4;
  const Frontier own = given;  // in registers, whatever is written
  T* sums = static_cast<T*>(room);
  uint8_t* present = reinterpret_cast<uint8_t*>(sums + own.nrows);
  std::fill_n(sums, own.nrows, S::neutral());
  std::fill_n(present, own.nrows, 0);
  const size_t aMask = own.a.size > 1 ? ~size_t(0) : 0, xMask = own.x.size > 1 ? ~size_t(0) : 0;
  for (size_t p = 0; p < own.columns.size; p++) {
    __builtin_prefetch(own.rows + own.ptr[own.columns[std::min(p + kAhead, own.columns.size - 1)]]);
    const T factor = S::usesVector ? own.x.as<T>()[p & xMask] : T();
    forGroups<8>(own.ptr[own.columns[p]], own.ptr[own.columns[p] + 1], own.rows, [=](size_t k, Index row) {
      sums[row] = S::add(sums[row], S::term(own.a.as<T>(), k & aMask, &factor, 0));
      present[row] = 1;
    });
  }
  applyMask(mask, present, 0, own.nrows);
  Term* next = list;
  forEachFlag(present, 0, own.nrows, [&](size_t row) { *next++ = {Index(row), 0, Term::bitsOf(sums[row])}; });
  return size_t(next - list);
}

// The same where every term is `common`, so that a row needs only a flag, and perhaps its first column.
size_t markAndList(const Frontier& given, const Wanted& wanted, uint64_t common, void* room, Term* list) {
  constexpr size_t kAhead = 8;
  const Frontier own = given;
  Index* sources = wanted.needsSources ? static_cast<Index*>(room) : nullptr;
  uint8_t* present = static_cast<uint8_t*>(room) + (sources ? own.nrows * sizeof(Index) : 0);
  std::fill_n(present, own.nrows, 0);
  // Backwards, so that the first source is written last.
  for (size_t p = own.columns.size; p-- > 0;) {
    __builtin_prefetch(own.ptr + own.columns[p - std::min(p, 3 * kAhead)]);
    const Index* later = own.rows + own.ptr[own.columns[p - std::min(p, kAhead)]];
    __builtin_prefetch(later), __builtin_prefetch(later + kLineRows);
    const Index column = own.columns[p];
    const Indices rows{own.rows + own.ptr[column], own.ptr[column + 1] - own.ptr[column]};
    if (sources)
      for (const Index row : rows) present[row] = 1, sources[row] = column;
    else
      for (const Index row : rows) present[row] = 1;
  }
  applyMask(wanted.mask, present, 0, own.nrows);
  Term* next = list;
  forEachFlag(present, 0, own.nrows, [&](size_t row) { *next++ = {Index(row), sources ? sources[row] : 0, common}; });
  return size_t(next - list);
}

template <class S>
std::optional<uint64_t> commonTermOf(const Frontier& frontier) {
  using T = typename S::Value;
  if (!(kKeepsBest<typename S::Add> || S::Add::stopsEarly) || (S::usesMatrix && frontier.a.size != 1) ||
      (S::usesVector && frontier.x.size != 1))
    return std::nullopt;
  return Term::bitsOf(S::term(frontier.a.as<T>(), 0, frontier.x.as<T>(), 0));
}

using Kernel = size_t (*)(const Frontier&, Mask, void*, Term*);

Kernel kernelOf(SemiringId semiring) {
  return forSemiring(semiring.index, [](auto tag) -> Kernel {
    using S = typename decltype(tag)::type;
    if constexpr (std::is_same_v<typename S::Add, Plus> || std::is_same_v<typename S::Add, Bor>) return sumAndList<S>;
    return nullptr;
  });
}

}  // namespace

std::optional<uint64_t> commonTerm(SemiringId semiring, const Frontier& frontier) {
  return forSemiring(semiring.index, [](auto tag) { return &commonTermOf<typename decltype(tag)::type>; })(frontier);
}

bool sumDirectly(Team team, SemiringId semiring, const Frontier& frontier, size_t terms, const Wanted& wanted,
                 Growing<Term>& list) {
  // Clearing and scanning the places must cost less than sorting the terms, which `threads` threads do about as fast.
  const auto pays = [&](size_t bytes, size_t leastTerms, unsigned threads) {
    return bytes <= kMostBytes && terms >= leastTerms && (team.threads() <= threads || terms < kManyTerms);
  };
  const auto room = [&](size_t bytes) { return team.workspace(0).sorted.makeRoom(bytes / sizeof(Term) + 1); };
  const size_t nrows = frontier.nrows;
  if (const Kernel kernel = kernelOf(semiring)) {
    const size_t bytes = nrows * (widthOf(semiringOps(semiring).dtype) + 1);
    if (!pays(bytes, bytes / 128, 4)) return false;
    list.size = kernel(frontier, wanted.mask, room(bytes), list.makeRoom(nrows));
    return true;
  }
  const size_t bytes = nrows * (wanted.needsSources ? sizeof(Index) + 1 : 1);
  const std::optional<uint64_t> common = commonTerm(semiring, frontier);
  if (!common || wanted.values || !pays(bytes, nrows / 8, 2)) return false;
  list.size = markAndList(frontier, wanted, *common, room(bytes), list.makeRoom(nrows));
  return true;
}

}  // namespace msrep
