//! Vector instructions, chosen at run time.
//!
//! A kernel is plain Rust marked `#[inline(always)]`. [`Isa::run`] compiles one copy for each instruction set, and
//! tests compare the copies through [`Isa::available`]. Kernels loop with `for`, best through [`update`]: an iterator's
//! `for_each` or `fold` that is not inlined would be compiled without the instructions.

use std::sync::LazyLock;

/// Replaces each member of `target` by `change` of it and of the member of `source` at its place, over the shorter length.
#[inline(always)]
pub fn update<T: Copy, S: Copy>(target: &mut [T], source: &[S], mut change: impl FnMut(T, S) -> T) {
    let length = target.len().min(source.len());
    let (target, source) = (&mut target[..length], &source[..length]);
    for k in 0..length {
        target[k] = change(target[k], source[k]);
    }
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Isa {
    /// What every processor of the target has.
    pub const PORTABLE: Self = Self(Level::Portable);

    /// The widest instruction set of this processor, or the portable one if `BOMBELLI_PORTABLE` is set.
    #[inline]
    pub fn best() -> Self {
        static BEST: LazyLock<Isa> = LazyLock::new(|| {
            Isa::available().pop().filter(|_| std::env::var_os("BOMBELLI_PORTABLE").is_none()).unwrap_or(Isa::PORTABLE)
        });
        *BEST
    }

    /// Every instruction set of this processor, the portable one first.
    pub fn available() -> Vec<Self> {
        let all = [
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx2().then_some(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx512().then_some(Level::Avx512),
        ];
        all.into_iter().flatten().map(Self).collect()
    }

    /// Whether AVX2, FMA and BMI2 may be used.
    #[cfg(target_arch = "x86_64")]
    pub fn has_avx2(self) -> bool {
        self.0 != Level::Portable
    }

    /// Whether AVX-512 F, DQ, VL and BW may be used.
    #[cfg(target_arch = "x86_64")]
    pub fn has_avx512(self) -> bool {
        self.0 == Level::Avx512
    }

    /// Runs `kernel` with these instructions. The closure and all that it calls must be `#[inline(always)]`.
    #[inline]
    #[allow(unsafe_code)]
    pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        match self.0 {
            Level::Portable => kernel(),
            // SAFETY: this level is made only after `x86::has_avx2` found each feature that the callee enables.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { x86::with_avx2(kernel) },
            // SAFETY: this level is made only after `x86::has_avx512` found each feature that the callee enables.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::with_avx512(kernel) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::is_x86_feature_detected as has;

    #[inline]
    pub fn has_avx2() -> bool {
        has!("avx2") && has!("fma") && has!("bmi1") && has!("bmi2")
    }

    #[inline]
    pub fn has_avx512() -> bool {
        has_avx2() && has!("avx512f") && has!("avx512dq") && has!("avx512vl") && has!("avx512bw")
    }

    #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
    pub fn with_avx2<T>(kernel: impl FnOnce() -> T) -> T {
        kernel()
    }

    #[target_feature(enable = "avx2,fma,bmi1,bmi2,avx512f,avx512dq,avx512vl,avx512bw")]
    pub fn with_avx512<T>(kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
}
