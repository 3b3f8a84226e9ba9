//! What the state of the calling thread, and of the workers, must not change.

#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod float_modes;
