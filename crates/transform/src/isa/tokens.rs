//! One token for each instruction set.

use std::panic::{RefUnwindSafe, UnwindSafe};

/// An instruction set. A value is proof that the CPU has it.
pub(crate) trait Isa: Copy + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    /// Whether `f64::mul_add` is one instruction. Otherwise it is a slow library call.
    const FUSED: bool = true;

    /// The proof, if the CPU has the instructions.
    fn new() -> Option<Self>;

    /// Runs `work` out of line. All that is inlined into it is compiled for this instruction set.
    #[inline(never)]
    fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    /// Asks for the line at any address, valid or not, in the second-level cache.
    #[inline(always)]
    fn prefetch<T>(self, _address: *const T) {}

    /// For a loop that goes through `count` values at each step, and is now at `address`. A pass
    /// over many rows at once gets too little of that from the CPU's own prefetcher.
    #[inline(always)]
    fn fetch_ahead<T>(self, address: *const T, count: usize) {
        const DISTANCE: usize = 2048;
        for line in 0..(count * size_of::<T>()).div_ceil(64) {
            self.prefetch(address.wrapping_byte_add(DISTANCE + 64 * line));
        }
    }
}

/// Any CPU: plain arrays, which the compiler maps to whatever its target has.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Isa for Portable {
    const FUSED: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));

    #[inline(always)]
    fn new() -> Option<Self> {
        Some(Self)
    }
}

/// AVX-512 with IFMA in plain Rust, so that any CPU can test the kernels for residues at that width.
#[cfg(test)]
#[derive(Clone, Copy)]
pub(crate) struct Twin;

#[cfg(test)]
impl Isa for Twin {
    fn new() -> Option<Self> {
        Some(Self)
    }
}

#[cfg(target_arch = "x86_64")]
macro_rules! x86_token {
    ($(#[$doc:meta])* $name:ident($features:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(crate) struct $name {
            pub(super) cpu: $features,
        }

        impl Isa for $name {
            #[inline(always)]
            fn new() -> Option<Self> {
                <$features>::try_new().map(|cpu| Self { cpu })
            }

            #[inline(always)]
            fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
                self.cpu.vectorize(work)
            }

            #[inline(always)]
            fn prefetch<T>(self, address: *const T) {
                self.cpu.sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast());
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
x86_token! {
    /// AVX2 with FMA.
    Avx2(pulp::x86::V3)
}

#[cfg(target_arch = "x86_64")]
x86_token! {
    /// AVX-512 F, BW, CD, DQ and VL.
    Avx512(pulp::x86::V4)
}

/// ARM's Advanced SIMD, which the compiler uses unasked.
#[cfg(target_arch = "aarch64")]
#[derive(Clone, Copy)]
pub(crate) struct Neon {
    pub(super) cpu: pulp::aarch64::Neon,
}

#[cfg(target_arch = "aarch64")]
impl Isa for Neon {
    #[inline(always)]
    fn new() -> Option<Self> {
        // The kernels take the first word of an integer for its low one.
        let cpu = pulp::aarch64::Neon::try_new().filter(|_| cfg!(target_endian = "little"))?;
        Some(Self { cpu })
    }

    #[inline(always)]
    fn prefetch<T>(self, address: *const T) {
        // SAFETY: a prefetch never faults, and changes nothing that a program can see.
        unsafe {
            std::arch::asm!(
                "prfm pldl2keep, [{}]",
                in(reg) address.addr(),
                options(nomem, nostack, preserves_flags),
            );
        }
    }
}
