// Kernels that look along each row of a matrix.
#pragma once

#include "cpu/kernels.h"

namespace msrep {

// The k >= 1 entries of each row that have the largest values, or the `smallest`. Of equal ones the first win, and a
// NaN loses to every number. Without `compares`, all count as equal. `values` is then optional.
void selectK(Results& out, Team team, const Pattern& a, Values values, Index k, bool compares, bool smallest);

// For each entry, the one of `values` at its row, or with `byColumn` at its column.
void broadcast(Results& out, Team team, const Pattern& a, Values values, bool byColumn);

// A program of two inputs, at each entry. Input k has a value for each entry, row or column, as `axes[k]` is 0, 1 or 2.
// `failed` tells whether a `narrow` met a value that it cannot hold.
void mapEntries(Results& out, Team team, Program program, const Pattern& a, const Arrays& inputs, Indices axes);

}  // namespace msrep
