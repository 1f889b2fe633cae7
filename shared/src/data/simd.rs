//! The vector instruction set that kernels run on. Every kernel gives the same bits on each.

use fearless_simd::Level;

/// The widest instruction set of this processor, detected at run time.
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = FORCED.get() {
        return level;
    }
    Level::new()
}

#[cfg(test)]
thread_local!(static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) });

/// Runs `check` once on each instruction set that this processor has.
#[cfg(test)]
pub(crate) fn on_each_level(mut check: impl FnMut()) {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lower =
        [best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2), Some(Level::baseline())];
    #[cfg(not(target_arch = "x86_64"))]
    let lower = [Some(Level::baseline())];
    for level in lower.into_iter().flatten().chain([best]) {
        FORCED.set(Some(level));
        check();
    }
    FORCED.set(None);
}
