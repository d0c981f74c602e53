//! Fetches memory ahead of its use.

/// Brings `values` into the cache. No load waits for another here, so their misses overlap.
///
/// Prefetch instructions were measured to help less when many come in a row.
#[inline]
pub(crate) fn load(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}
