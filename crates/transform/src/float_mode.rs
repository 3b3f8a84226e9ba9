//! The thread's floating-point mode.
//!
//! All the arithmetic here assumes IEEE 754's default: rounding to nearest, gradual underflow and no
//! traps. A caller may have another, from `fesetround` or from a library built with `-ffast-math`.

use std::marker::PhantomData;

/// Keeps this thread in the default mode while it lives, and then gives the caller's back.
///
/// Threads started meanwhile begin in the default mode too.
#[derive(Debug)]
#[must_use = "the mode lasts only as long as this value"]
pub struct DefaultFloatMode {
    /// The control register as it was, if it had to change.
    saved: Option<control::Register>,
    same_thread: PhantomData<*const ()>,
}

impl DefaultFloatMode {
    /// In the default mode already, this only reads a register.
    ///
    /// `None` if the mode is another, and the CPU is not x86-64 or 64-bit ARM.
    #[inline]
    pub fn enter() -> Option<Self> {
        let saved = unusual_register();
        if saved.is_some() && !control::write(control::DEFAULT) {
            return None;
        }
        Some(Self { saved, same_thread: PhantomData })
    }

    /// Whether this thread is in the default mode.
    pub fn is_in_force() -> bool {
        unusual_register().is_none()
    }
}

impl Drop for DefaultFloatMode {
    #[inline]
    fn drop(&mut self) {
        if let Some(register) = self.saved {
            control::write(register);
        }
    }
}

#[inline]
fn unusual_register() -> Option<control::Register> {
    Some(control::read()).filter(|register| register & control::MODE != control::DEFAULT)
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod control {
    use std::arch::asm;

    /// MXCSR.
    pub type Register = u32;
    /// All but the flags that record exceptions.
    pub const MODE: Register = 0xffc0;
    pub const DEFAULT: Register = 0x1f80;

    #[inline]
    pub fn read() -> Register {
        let mut register = 0;
        // SAFETY: it writes only `register`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut register, options(nostack)) };
        register
    }

    #[cold]
    pub fn write(register: Register) -> bool {
        // SAFETY: the mode is either the one that Rust assumes, or the one that the caller came with.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const register, options(nostack)) };
        true
    }
}

#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
mod control {
    use std::arch::asm;

    /// FPCR.
    pub type Register = u64;
    /// Flushing to zero, the direction of rounding, and the traps.
    pub const MODE: Register = 0x01c0_9f07;
    pub const DEFAULT: Register = 0;

    #[inline]
    pub fn read() -> Register {
        let register;
        // SAFETY: it writes only `register`.
        unsafe { asm!("mrs {}, fpcr", out(reg) register, options(nostack)) };
        register
    }

    #[cold]
    pub fn write(register: Register) -> bool {
        // SAFETY: the mode is either the one that Rust assumes, or the one that the caller came with.
        unsafe { asm!("msr fpcr, {}", in(reg) register, options(nostack)) };
        true
    }
}

/// On any other CPU, arithmetic shows the mode, and nothing can set it.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod control {
    use std::hint::black_box;

    /// 1 for any mode but the default.
    pub type Register = u8;
    pub const MODE: Register = 1;
    pub const DEFAULT: Register = 0;

    #[inline]
    pub fn read() -> Register {
        let [one, slight, least] = black_box([1.0, f64::EPSILON / 8.0, f64::from_bits(1)]);
        let sums = black_box([one + slight, one - slight, least + least]).map(f64::to_bits);
        (sums != [one.to_bits(), one.to_bits(), 2]).into()
    }

    pub fn write(_: Register) -> bool {
        false
    }
}
