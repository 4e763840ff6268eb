//! The operations of a chain, on each kind of register.
#![allow(unsafe_code)]

use welltyped_core::op::ScalarOp;

/// Some words side by side. The operations are those of [`Binary`](super::graph::Binary), and a
/// comparison gives 0 or 1.
///
/// Each is unsafe because the processor must have the instructions.
pub trait Vector: Copy {
    const LANES: usize = size_of::<Self>() / size_of::<u64>();

    unsafe fn splat(bits: u64) -> Self;
    unsafe fn sqrt(self) -> Self;
    /// `yes` where the lowest bit is set, and `no` elsewhere.
    unsafe fn select(self, yes: Self, no: Self) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn mul(self, other: Self) -> Self;
    unsafe fn div(self, other: Self) -> Self;
    unsafe fn min(self, other: Self) -> Self;
    unsafe fn max(self, other: Self) -> Self;
    unsafe fn less(self, other: Self) -> Self;
    unsafe fn less_equal(self, other: Self) -> Self;
    unsafe fn equal(self, other: Self) -> Self;
    unsafe fn not_equal(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn without(self, other: Self) -> Self;
}

macro_rules! vector {
    ($vector:ty; splat($bits:ident) = $splat:expr; $($name:ident($first:ident $(, $other:ident)*) = $body:expr;)*) => {
        #[allow(unused_unsafe)]
        impl Vector for $vector {
            #[inline(always)]
            unsafe fn splat($bits: u64) -> Self {
                // SAFETY: the caller's promise.
                unsafe { $splat }
            }

            $(#[cfg_attr(not(debug_assertions), inline(always))]
            unsafe fn $name(self $(, $other: Self)*) -> Self {
                let $first = self;
                // SAFETY: the caller's promise.
                unsafe { $body }
            })*
        }
    };
}

#[inline(always)]
fn by_table(op: ScalarOp, a: u64, b: u64) -> u64 {
    op.apply(a, b).unwrap_or(0)
}

// Loops over single words, which rustc vectorises with what every processor of the target has.
vector! {
    u64;
    splat(bits) = bits;
    sqrt(a) = by_table(ScalarOp::Sqrt, a, a);
    select(test, yes, no) = no ^ ((yes ^ no) & (test & 1).wrapping_neg());
    add(a, b) = by_table(ScalarOp::FloatAdd, a, b);
    sub(a, b) = by_table(ScalarOp::FloatSub, a, b);
    mul(a, b) = by_table(ScalarOp::FloatMul, a, b);
    div(a, b) = by_table(ScalarOp::FloatDiv, a, b);
    min(a, b) = by_table(ScalarOp::FloatMin, a, b);
    max(a, b) = by_table(ScalarOp::FloatMax, a, b);
    less(a, b) = by_table(ScalarOp::FloatLt, a, b);
    less_equal(a, b) = by_table(ScalarOp::FloatLe, a, b);
    equal(a, b) = by_table(ScalarOp::FloatEq, a, b);
    not_equal(a, b) = by_table(ScalarOp::FloatNe, a, b);
    and(a, b) = a & b;
    or(a, b) = a | b;
    xor(a, b) = a ^ b;
    without(a, b) = a & !b;
}

/// The instructions for `min` and `max` give their second operand if either is NaN or they are
/// equal. The language's do too, with the operands exchanged, unless the first is NaN.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::Vector;
    use std::arch::x86_64::*;

    vector! {
        __m256d;
        splat(bits) = _mm256_set1_pd(f64::from_bits(bits));
        sqrt(a) = _mm256_sqrt_pd(a);
        select(test, yes, no) = {
            let in_sign = _mm256_slli_epi64::<63>(_mm256_castpd_si256(test));
            _mm256_blendv_pd(no, yes, _mm256_castsi256_pd(in_sign))
        };
        add(a, b) = _mm256_add_pd(a, b);
        sub(a, b) = _mm256_sub_pd(a, b);
        mul(a, b) = _mm256_mul_pd(a, b);
        div(a, b) = _mm256_div_pd(a, b);
        min(a, b) = _mm256_blendv_pd(_mm256_min_pd(b, a), b, _mm256_cmp_pd::<_CMP_UNORD_Q>(a, a));
        max(a, b) = _mm256_blendv_pd(_mm256_max_pd(b, a), b, _mm256_cmp_pd::<_CMP_UNORD_Q>(a, a));
        less(a, b) = _mm256_cmp_pd::<_CMP_LT_OQ>(a, b).and(Self::splat(1));
        less_equal(a, b) = _mm256_cmp_pd::<_CMP_LE_OQ>(a, b).and(Self::splat(1));
        equal(a, b) = _mm256_cmp_pd::<_CMP_EQ_OQ>(a, b).and(Self::splat(1));
        not_equal(a, b) = _mm256_cmp_pd::<_CMP_NEQ_UQ>(a, b).and(Self::splat(1));
        and(a, b) = _mm256_and_pd(a, b);
        or(a, b) = _mm256_or_pd(a, b);
        xor(a, b) = _mm256_xor_pd(a, b);
        without(a, b) = _mm256_andnot_pd(b, a);
    }

    vector! {
        __m512d;
        splat(bits) = _mm512_set1_pd(f64::from_bits(bits));
        sqrt(a) = _mm512_sqrt_pd(a);
        select(test, yes, no) = {
            let mask = _mm512_test_epi64_mask(_mm512_castpd_si512(test), _mm512_set1_epi64(1));
            _mm512_mask_blend_pd(mask, no, yes)
        };
        add(a, b) = _mm512_add_pd(a, b);
        sub(a, b) = _mm512_sub_pd(a, b);
        mul(a, b) = _mm512_mul_pd(a, b);
        div(a, b) = _mm512_div_pd(a, b);
        min(a, b) = _mm512_mask_min_pd(b, _mm512_cmp_pd_mask::<_CMP_ORD_Q>(a, a), b, a);
        max(a, b) = _mm512_mask_max_pd(b, _mm512_cmp_pd_mask::<_CMP_ORD_Q>(a, a), b, a);
        less(a, b) = _mm512_maskz_mov_pd(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b), Self::splat(1));
        less_equal(a, b) =
            _mm512_maskz_mov_pd(_mm512_cmp_pd_mask::<_CMP_LE_OQ>(a, b), Self::splat(1));
        equal(a, b) = _mm512_maskz_mov_pd(_mm512_cmp_pd_mask::<_CMP_EQ_OQ>(a, b), Self::splat(1));
        not_equal(a, b) =
            _mm512_maskz_mov_pd(_mm512_cmp_pd_mask::<_CMP_NEQ_UQ>(a, b), Self::splat(1));
        and(a, b) = _mm512_and_pd(a, b);
        or(a, b) = _mm512_or_pd(a, b);
        xor(a, b) = _mm512_xor_pd(a, b);
        without(a, b) = _mm512_andnot_pd(b, a);
    }
}
