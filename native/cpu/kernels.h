// Everything that the CPU addon computes. CpuAddon of src/executor/cpu/addon.ts is the same list, with the results'
// names. Flags are bytes that hold 0 or 1. A Values that is optional has null data when it is left out.
#pragma once

#include <vector>

#include "common/operands.h"
#include "common/program.h"
#include "cpu/team.h"

namespace msrep {

using Flags = Span<const uint8_t>;
using Indices = Span<const Index>;

// values.cpp

using Arrays = std::vector<Values>;

// Writes result k of the program to outputs[k]. An output may be an input of its dtype that only its own result reads.
// `failed` tells whether a `narrow` met a value that it cannot hold.
void map(Results& out, Team team, Program program, Index size, const Arrays& inputs, const Arrays& outputs);
// The same for a program with one more result, which is summed where `present` is set. That is somewhere, and
// everywhere if it is null. The grouping of the terms does not depend on the threads.
void reduce(Results& out, Team team, Program program, Index size, const Arrays& inputs, const Arrays& outputs,
            const MonoidSpec& monoid, const uint8_t* present);
// result = alpha * x + beta * y, where an absent x is 0 and y is optional.
void axpby(Results& out, Team team, double alpha, const Dense& x, double beta, Values y, Values result);

// flags.cpp

// Applies a truth table: bit 2a + b of `table` at every position, and how many are set.
// Any byte but 0 is true, and so is a missing a.
void combineFlags(Results& out, Team team, const uint8_t* a, Flags b, Index table);
// The positions of the set flags.
void flagged(Results& out, Team team, Flags flags);
// `compress` packs the values at the set flags side by side, and `expand` puts packed values back at the set flags.
void compress(Results& out, Team team, Values values, Flags flags);
void expand(Results& out, Team team, Values values, Flags flags);

// patterns.cpp

// The entries of either, and flags for which operand has each.
void unite(Results& out, Team team, const Pattern& a, const Pattern& b);
// Flags the entries of a that b has too, or with `complement` does not have.
void match(Results& out, Team team, const Pattern& a, const Pattern& b, bool complement);
// Flags the entries with lowest <= j - i <= highest, or with `outside` the others.
// `rowIds` are the rows of a hypersparse matrix, and otherwise null.
void band(Results& out, Team team, const Pattern& a, const Index* rowIds, double lowest, double highest, bool outside);
// The pointers of a without its unflagged entries.
void recount(Results& out, Team team, const Pattern& a, Flags flags);
void takeRows(Results& out, Team team, const Pattern& a, Values values, Indices rows);

// sort.cpp

// Coordinates in CSR order. Repeats stay, in the order given, and are counted.
void build(Results& out, Team team, Index nrows, Index ncols, Indices rows, Indices cols, Values values);
void transpose(Results& out, Team team, const Pattern& a, Values values, Index ncols);

// symmetry.cpp

// Whether a square matrix equals its transpose, to the bit.
bool isSymmetric(Team team, const Pattern& a, Values values);
void symmetry(Results& out, Team team, const Pattern& a, Values values);

// mode.cpp

// For each row, the value of the int32 vector x that has the greatest sum of weights at the row's columns, and of equal
// ones the least. `weights` has one value an entry, or one for all. With `rows`, the result has a position for each of
// those. bias[value], if there is one, is added to the value's sum.
void modeRows(Results& out, Team team, const Pattern& a, Span<const double> weights, const Dense& x, Indices rows,
              Span<const double> bias);

// pull.cpp and scatter.cpp. These and the products below run compiled semirings; interpreted/products.h runs any.

// A matrix, cut into partitions, times a full or bitmap vector.
struct DenseProduct {
  SemiringId semiring;
  Entries a;
  Indices cuts;
  Dense x;
  Mask mask;
};

// With `knownPresence`, the caller has the result's flags already; x is then full, a is CSR and there is no mask.
// `leads` are optional, and those of leads.h.
void pull(Results& out, Team team, const DenseProduct& product, bool knownPresence, const Index* leads);
void scatter(Results& out, Team team, const DenseProduct& product);

// push.cpp

// A CSC matrix times a sparse vector, as a sparse vector.
void push(Results& out, Team team, SemiringId semiring, Index nrows, const Index* ptr, const Index* rows, Values values,
          Indices xIndices, Values x, Mask mask);

// mxm.cpp: b has a row for each column of a, and `ncols` columns.

// The whole product, but for the entries of `forbidden`, whose ptr may be null.
void mxm(Results& out, Team team, SemiringId semiring, const Pattern& a, Values aValues, const Pattern& b,
         Values bValues, Index ncols, const Pattern& forbidden);
// One value an entry of `mask`, and flags for those that have a term. With `byDots`, b is the transpose of the
// right factor.
void mxmMasked(Results& out, Team team, SemiringId semiring, const Pattern& a, Values aValues, const Pattern& b,
               Values bValues, Index ncols, const Pattern& mask, bool byDots);

}  // namespace msrep
