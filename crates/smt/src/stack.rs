//! The size of a thread's stack, where address space may be short.

/// No stack is smaller.
const LEAST_BYTES: usize = 2 << 20;
/// How many times its own size a stack leaves room for, so that the heap and later threads have some too.
const ROOM: usize = 4;

/// `wanted`, or less if it would take much of the address space that is left, as under `ulimit -v`.
#[doc(hidden)]
pub fn stack_bytes(wanted: usize) -> usize {
    // Memory that is reserved and never touched costs nothing.
    let has_room = |bytes: &usize| {
        let mut trial = Vec::<u8>::new();
        let is_reserved = trial.try_reserve_exact(bytes.saturating_mul(ROOM)).is_ok();
        std::hint::black_box(&trial);
        is_reserved
    };
    let sizes = std::iter::successors(Some(wanted), |bytes| Some(bytes / 2));
    sizes.take_while(|&bytes| bytes > LEAST_BYTES).find(has_room).unwrap_or(LEAST_BYTES)
}
