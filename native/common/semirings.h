// The semirings that every native engine compiles. TypeScript asks for one by name, and sends any other as programs.
//
// Before it asks, it has put the matrix's value first (so vxm swaps first and second), turned positional operators into
// first or second, folded the value of an iso matrix into the vector, and named min and max on bool land and lor.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "common/operators.h"

namespace msrep {

template <class AddOp, class MultiplyOp, class T>
struct Semiring {
  using Add = AddOp;
  using Multiply = MultiplyOp;
  using Value = T;

  // An array that is not used may be null.
  static constexpr bool usesMatrix = Multiply::usesLeft;
  static constexpr bool usesVector = Multiply::usesRight;
  // Every sum is true, so only which sums exist is computed.
  static constexpr bool patternOnly = std::is_same_v<Add, Any> && std::is_same_v<Multiply, Pair>;

  static std::string name() {
    return std::string(Add::name()) + "." + Multiply::name() + "." + kDTypeNames[indexOf(dtypeOf<T>())];
  }
  static MSREP_INLINE T neutral() { return Add::template neutral<T>(); }
  static MSREP_INLINE T add(T sum, T term) { return Add::apply(sum, term); }
  // matrix[k] times vector[j].
  static MSREP_INLINE T term(const T* matrix, size_t k, const T* vector, size_t j) {
    return Multiply::apply(usesMatrix ? matrix[k] : T(), usesVector ? vector[j] : T());
  }
};

template <class T, class Add, class... Multiplies>
using Family = List<Semiring<Add, Multiplies, T>...>;

template <class T>
using NumericSemirings = decltype(Family<T, Plus, Times, Min, First, Second, Pair>() +  //
                                  Family<T, Min, Plus, Times, Max, First, Second>() +   //
                                  Family<T, Max, Plus, Times, Min, First, Second>() +   //
                                  Family<T, Any, First, Second>() +                     //
                                  Family<T, Times, First>());

using BoolSemirings = decltype(Family<uint8_t, Any, Pair, First, Second>() +  //
                               Family<uint8_t, Lor, Land, First, Second>() +  //
                               Family<uint8_t, Land, Lor, First, Second>() +  //
                               Family<uint8_t, Lxor, Land, First, Second>());

using Semirings = decltype(BoolSemirings() + NumericSemirings<double>() + NumericSemirings<float>() +
                           NumericSemirings<int32_t>() + NumericSemirings<int64_t>() + Family<int32_t, Bor, Second>());

template <class Make, class... S>
auto lookUp(size_t index, Make make, List<S...>) {
  static const std::array<std::common_type_t<decltype(make(Tag<S>()))...>, sizeof...(S)> table = {make(Tag<S>())...};
  return table[index];
}

// Returns make(Tag<S>()) for the semiring S at `index`, usually a kernel's instance for it. `make` captures nothing.
template <class Make>
auto forSemiring(size_t index, Make make) {
  return lookUp(index, make, Semirings());
}

inline std::vector<std::string> semiringNames() {
  std::vector<std::string> names;
  forEach(Semirings(), [&](auto tag, size_t) { names.push_back(decltype(tag)::type::name()); });
  return names;
}

}  // namespace msrep
