//! Waiting that Ctrl-C can end. Python acts on a signal only when it is asked to.

use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const PAUSE: Duration = Duration::from_millis(50);

/// The next message, or `None` once the sender is gone.
pub fn receive<T: Send>(py: Python<'_>, receiver: &Mutex<Receiver<T>>) -> PyResult<Option<T>> {
    loop {
        match py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(PAUSE)) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
        }
    }
}

/// Runs the work on a thread of its own, which an interrupt leaves behind.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = sync_channel(1);
    std::thread::Builder::new().spawn(move || drop(sender.send(work())))?;
    receive(py, &Mutex::new(receiver))?
        .ok_or_else(|| PyRuntimeError::new_err("the work ended without a result"))
}

/// For the core to ask now and then during a long query. An exception from a signal's handler is kept for the caller.
pub fn is_interrupted() -> bool {
    Python::attach(|py| py.check_signals().map_err(|error| error.restore(py)).is_err())
}
