//! Runs plain loops over doubles on the widest vector unit that the processor has.
#![allow(unsafe_code, reason = "calls of functions for instruction sets that have been detected")]

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

/// The best unit, unless the environment variable `POLYENUM_VECTORS` asks for `avx2` or `portable`.
static UNIT: std::sync::LazyLock<Unit> = std::sync::LazyLock::new(|| {
    #[cfg(target_arch = "x86_64")]
    {
        let wanted = std::env::var("POLYENUM_VECTORS").unwrap_or_default();
        if wanted != "portable" && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            let has_avx512 = wanted != "avx2" && is_x86_feature_detected!("avx512f");
            return if has_avx512 { Unit::Avx512 } else { Unit::Avx2 };
        }
    }
    Unit::Portable
});

/// Only the code that is inlined into `work` gains, so it and all that it calls must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    match *UNIT {
        // SAFETY: `UNIT` has found the features.
        #[cfg(target_arch = "x86_64")]
        Unit::Avx512 => unsafe { on_avx512(work) },
        // SAFETY: `UNIT` has found the features.
        #[cfg(target_arch = "x86_64")]
        Unit::Avx2 => unsafe { on_avx2(work) },
        Unit::Portable => work(),
    }
}

/// Roughly the time of one operation on one double in such a loop, if it uses fused multiply-adds.
pub(crate) fn seconds_per_operation() -> f64 {
    match *UNIT {
        #[cfg(target_arch = "x86_64")]
        Unit::Avx512 => 3e-11,
        #[cfg(target_arch = "x86_64")]
        Unit::Avx2 => 5e-11,
        Unit::Portable if cfg!(target_arch = "aarch64") => 1e-10,
        Unit::Portable => 2e-9,
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx2,fma")]
fn on_avx512<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn on_avx2<T>(work: impl FnOnce() -> T) -> T {
    work()
}
