//! The machine, compiled for each instruction set, and the choice among them.
#![allow(unsafe_code)]

use super::kernels::{self, Lanes, Quick};
use super::machine::{Machine, Results};
use super::{BLOCK, chain};
use std::fmt;
use welltyped_core::op::ScalarOp;

/// Vector instructions that this processor has.
#[derive(Clone, Copy)]
pub struct InstructionSet {
    name: &'static str,
    pub(super) run: unsafe fn(&mut Machine<'_>, usize, Results<'_>) -> bool,
}

/// What is compiled for one instruction set.
pub trait Compiled: Quick {
    /// As [`chain::run`].
    unsafe fn chain(links: &[chain::Link], blocks: &[*mut u64]);
}

macro_rules! instruction_set {
    ($name:ident: [$vector:ty; $count:expr] $(, $feature:tt)*) => {
        struct $name;

        impl $name {
            fn detect() -> Option<InstructionSet> {
                $(#[target_feature(enable = $feature)])*
                unsafe fn run(machine: &mut Machine<'_>, first: usize, results: Results<'_>) -> bool {
                    // SAFETY: this is only handed out if the processor has the features.
                    unsafe { machine.run_with::<$name>(first, results) }
                }
                let is_here = true $(&& is_x86_feature_detected!($feature))*;
                is_here.then_some(InstructionSet { name: stringify!($name), run })
            }
        }

        impl Quick for $name {
            $(#[target_feature(enable = $feature)])*
            unsafe fn kernel<const OP: usize>(results: &mut Lanes, operands: [&Lanes; 3]) -> bool {
                kernels::quick(const { ScalarOp::ALL[OP] }, results, operands)
            }
        }

        impl Compiled for $name {
            $(#[target_feature(enable = $feature)])*
            unsafe fn chain(links: &[chain::Link], blocks: &[*mut u64]) {
                // SAFETY: the caller's promise.
                unsafe { chain::run::<$vector, $count>(links, blocks) }
            }
        }
    };
}

instruction_set!(Baseline: [u64; BLOCK]);
#[cfg(target_arch = "x86_64")]
instruction_set!(Avx2: [std::arch::x86_64::__m256d; 8], "avx2", "lzcnt", "popcnt", "bmi1");
#[cfg(target_arch = "x86_64")]
instruction_set!(
    Avx512: [std::arch::x86_64::__m512d; 16],
    "avx512f", "avx512dq", "avx512bw", "avx512cd", "avx512vl"
);

impl InstructionSet {
    /// All that this processor has, the best first.
    pub fn available() -> impl Iterator<Item = Self> {
        let all: &[fn() -> Option<Self>] = &[
            #[cfg(target_arch = "x86_64")]
            Avx512::detect,
            #[cfg(target_arch = "x86_64")]
            Avx2::detect,
            Baseline::detect,
        ];
        all.iter().filter_map(|detect| detect())
    }

    pub(super) fn best() -> Self {
        Self::available()
            .next()
            .expect("the baseline needs nothing")
    }
}

impl fmt::Debug for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
