// A push on plus or bor, where no term can be dropped early. If a sum for each row fits in the cache, one thread
// adds the terms there faster than a few threads list and sort them. The order of each sum's terms is the same.
#include "cpu/groups.h"
#include "cpu/push.h"
#include "cpu/sums.h"

namespace msrep {
namespace {

constexpr size_t kMostBytes = 5 << 20;
// Clearing and scanning the sums of so many bytes costs about as much as sorting a term.
constexpr size_t kBytesATerm = 128;
// So many threads that sort are about as fast.
constexpr unsigned kMostThreads = 4;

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

using Kernel = size_t (*)(const Frontier&, Mask, void*, Term*);

}  // namespace

bool sumDirectly(Team team, SemiringId semiring, const Frontier& frontier, size_t terms, Mask mask,
                 Growing<Term>& list) {
  const Kernel kernel = forSemiring(semiring.index, [](auto tag) -> Kernel {
    using S = typename decltype(tag)::type;
    if constexpr (std::is_same_v<typename S::Add, Plus> || std::is_same_v<typename S::Add, Bor>) return sumAndList<S>;
    return nullptr;
  });
  if (!kernel) return false;
  const size_t bytes = frontier.nrows * (widthOf(semiringOps(semiring).dtype) + 1);
  if (bytes > kMostBytes) return false;
  if (terms * kBytesATerm < bytes || (team.threads() > kMostThreads && terms >= kManyTerms)) return false;
  Term* room = team.workspace(0).sorted.makeRoom(bytes / sizeof(Term) + 1);
  list.size = kernel(frontier, mask, room, list.makeRoom(frontier.nrows));
  return true;
}

}  // namespace msrep
