//! What the readers refuse to go beyond.

/// The size of the largest file that is read: 4 GiB less one byte, so that counts fit in 32 bits.
pub const MAX_FILE_BYTES: u64 = u32::MAX as u64;

/// How deep XML elements and DOT subgraphs may nest.
pub(crate) const MAX_DEPTH: usize = 256;

/// How many transitions a file may stand for, where a few bytes can stand for many.
pub(crate) const MAX_TRANSITIONS: usize = 200_000_000;
