//! Room for deep recursion, whatever the caller's stack.

use std::thread;

use strongline_model::Limit;
use strongline_smt::stack_bytes;

use crate::Error;

/// Only the part that is used ever takes memory.
const STACK_BYTES: usize = if usize::BITS < 64 { 64 << 20 } else { 256 << 20 };

/// Does `work` on a thread with a large stack. A panic there, as in a third party's backend, becomes an error.
pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("strongline".to_owned()).stack_size(stack_bytes(STACK_BYTES));
        let worker = builder.spawn_scoped(scope, work);
        let worker = worker.map_err(|cause| {
            tracing::warn!("no thread could be started: {cause}");
            Error::Stopped(Limit::Memory)
        })?;
        worker.join().unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Error::Internal(format!("a panic: {}", message.unwrap_or("no message"))))
        })
    })
}
