// The product with a sparse frontier. Its cost follows the entries in the frontier's columns, not the result's size.
//
// Threads first list the terms of runs of the frontier, and deal them into bins of neighbouring rows. Then each bin is
// summed by one thread, within the cache and with no atomic operation. A row meets its terms in the frontier's order,
// so no sum depends on the number of threads. A small product is one run and one bin.
#pragma once

#include <optional>

#include "cpu/kernels.h"

namespace msrep {

// With fewer terms, moving them from core to core costs more than a second thread saves.
constexpr size_t kLeastSharedTerms = 4096;
// So many outgrow the second-level cache, and are work for more than a few threads.
constexpr size_t kManyTerms = 65536;

constexpr size_t kLineRows = 64 / sizeof(Index);

// Some columns of a CSC matrix, and for each the value that it is multiplied by. A single value is iso.
struct Frontier {
  Index nrows;
  const Index* ptr;
  const Index* rows;
  Values a;
  Indices columns;
  Values x;
};

// Which terms count.
struct Wanted {
  Mask mask;
  // If `values` is set, each sum is added to the entry that this vector has, and kept only if that changes the entry.
  const void* values = nullptr;
  const uint8_t* present = nullptr;
  bool needsSources = false;
};

// push_direct.cpp: the bits of every term, if all are equal and adding one to itself changes nothing. A row's first
// term is then also its sum.
std::optional<uint64_t> commonTerm(SemiringId semiring, const Frontier& frontier);

// push_direct.cpp: makes `list` the wanted sums, ascending, where it is faster to add each term to
// its row at once than to list and sort the terms. There are about `terms`. Returns whether it did.
bool sumDirectly(Team team, SemiringId semiring, const Frontier& frontier, size_t terms, const Wanted& wanted,
                 Growing<Term>& list);

// With such a monoid, a term shows by itself whether it changes the entry, so only those that do are listed.
template <class Add>
constexpr bool kKeepsBest = std::is_same_v<Add, Min> || std::is_same_v<Add, Max>;

// Part of a list in a worker's workspace, which moves as it grows.
struct Extent {
  unsigned worker;
  size_t start;
  size_t size;
};

// push_terms.cpp: the wanted terms of a push, by bin. They are in the team's workspaces, and last until its next push.
class PushedTerms {
 public:
  PushedTerms(Team team, SemiringId semiring, const Frontier& frontier, const Wanted& wanted);

  size_t size() const { return size_; }
  size_t runs() const { return std::max<size_t>(1, dealt_.size()); }
  size_t bins() const { return bins_; }
  // Whether they are sums already: ascending, and one a row.
  bool areSums() const { return areSums_; }
  size_t firstRow(size_t bin) const { return std::min<size_t>(bin << shift_, nrows_); }
  // In the frontier's order.
  Span<const Term> of(size_t bin, size_t run) const;

 private:
  Team team_;
  Index nrows_;
  bool areSums_ = false;
  unsigned shift_ = 31;
  size_t bins_ = 1, size_ = 0;
  std::vector<Extent> dealt_;  // of each run; none for a small product
  std::vector<Index> ends_;    // of each bin, within each run
};

// push.cpp: their sums, ascending, which last as long. A sum's `source` is the first column whose term equals it.
class PushedSums {
 public:
  PushedSums(Team team, SemiringId semiring, const PushedTerms& terms, const Wanted& wanted);

  size_t bins() const { return bins_.size(); }
  size_t size() const { return size_; }
  // How many sums lie in earlier bins.
  size_t before(size_t bin) const { return bins_[bin].before; }

  Span<const Term> of(size_t bin) const {
    const Extent sums = bins_[bin].sums;
    return {team_.workspace(sums.worker).sums.data() + sums.start, sums.size};
  }

 private:
  struct Bin {
    Extent sums;
    size_t before;
  };

  Team team_;
  std::vector<Bin> bins_;
  size_t size_ = 0;
};

}  // namespace msrep
