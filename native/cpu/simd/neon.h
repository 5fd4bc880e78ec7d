// What the level `neon` does its own way. Sums and products need nothing here, as the compiler's vectors become the
// right instructions. Passing between bits and lanes does not: NEON has its own tests, counts and sums across lanes.
// They were chosen by reading the compiler's output; none has been timed.
#pragma once

#ifdef MSREP_NEON
#include <arm_neon.h>

#include "cpu/simd.h"

namespace msrep::neon {

// Lane l of `ifSet` where bit first + l is set, and else of `otherwise`. It tests the bits a byte at a time, because a
// constant for each `first` would leave no registers for the sums.
template <class Register>
MSREP_INLINE Register chooseByBits(Index bits, size_t first, Register ifSet, Register otherwise) {
  static_assert(sizeof ifSet[0] == 4 || sizeof ifSet[0] == 8);
  const uint32x4_t laneBits = sizeof ifSet[0] == 4 ? uint32x4_t{1, 2, 4, 8} : uint32x4_t{1, 1, 2, 2};
  const uint32x4_t chosen = vtstq_u32(vdupq_n_u32(bits >> first / 8 * 8), laneBits << Index(first % 8));
  return Register(vbslq_u32(chosen, uint32x4_t(ifSet), uint32x4_t(otherwise)));
}

// Shrinks N words to a register, by keeping the larger of each two bytes. A word that is not 0 stays so.
template <size_t N>
MSREP_INLINE uint8x16_t shrink(const uint64_t* words) {
  if constexpr (N == 2)
    return vreinterpretq_u8_u64(vld1q_u64(words));
  else
    return vpmaxq_u8(shrink<N / 2>(words), shrink<N / 2>(words + N / 2));
}

// A bit for each of N words that is not 0.
template <size_t N>
MSREP_INLINE Index nonZeroLanes(const uint64_t* words) {
  static_assert(N == 32);
  const uint8x16_t bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
  const uint8x16_t low = shrink<16>(words), high = shrink<16>(words + 16);
  const uint8x16_t pairs = vpaddq_u8(vtstq_u8(low, low) & bits, vtstq_u8(high, high) & bits);
  const uint8x16_t fours = vpaddq_u8(pairs, pairs);
  return vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)), 0);
}

template <class Bits>
MSREP_INLINE Bits countBitsOfLanes(Bits lanes) {
  return Bits(vpaddlq_u16(vpaddlq_u8(vcntq_u8(uint8x16_t(lanes)))));
}

// How many of the first `count` lanes are all ones. Each is that or 0.
template <class Four>
MSREP_INLINE Index countSetLanes(Four lanes, Index count) {
  const uint32x4_t used = vcltq_u32(uint32x4_t{0, 1, 2, 3}, vdupq_n_u32(count));
  return 0 - vaddvq_u32(uint32x4_t(lanes) & used);
}

inline size_t countFlags(const uint8_t* flags, size_t count) {
  uint32x4_t sums = vdupq_n_u32(0);
  size_t i = 0;
  for (; i + 64 <= count; i += 64) {
    const uint8_t* at = flags + i;
    sums = vpadalq_u16(sums, vpaddlq_u8(vld1q_u8(at) + vld1q_u8(at + 16) + vld1q_u8(at + 32) + vld1q_u8(at + 48)));
  }
  size_t set = vaddvq_u32(sums);
  for (; i < count; i++) set += flags[i];
  return set;
}

}  // namespace msrep::neon
#endif
