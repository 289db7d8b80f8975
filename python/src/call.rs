//! Work on a thread of its own, for which Python waits a moment at a time.
//!
//! Between two waits the interpreter runs, so it sees Ctrl-C and can show the progress.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use quattern::{Error, Progress};

use crate::allocator::release_memory;
use crate::errors::exception;

/// How many values may be made before Python has asked for them.
const AHEAD: usize = 256;
/// That of the command's main thread.
const STACK_BYTES: usize = 8 << 20;
/// Shorter work cannot have filled much memory.
const LONG: Duration = Duration::from_millis(100);

/// A value that becomes an object once it has reached Python's thread.
type Value = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

enum Event {
    Value(Value),
    End(Result<(), Error>),
}

/// The thread's side of a call.
pub struct Worker {
    pub progress: Progress,
    events: SyncSender<Event>,
    messages: Sender<String>,
}

impl Worker {
    /// Waits while Python is far behind, and fails once it wants no more.
    pub fn send<T>(&self, value: T) -> Result<(), Error>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        self.events.send(Event::Value(Box::new(|py| value.into_py_any(py)))).map_err(|_| Error::Cancelled)
    }

    /// Passes on notes and warnings.
    pub fn tell(&self, messages: &[String]) {
        // Nobody listens to a call that has been dropped.
        let _ = messages.iter().try_for_each(|message| self.messages.send(message.clone()));
    }
}

/// Python's side. Dropping it stops the work.
#[pyclass(frozen, module = "quattern._native")]
pub struct Call {
    progress: Progress,
    /// `None` once the work has ended.
    events: Mutex<Option<Receiver<Event>>>,
    messages: Mutex<Receiver<String>>,
}

impl Call {
    pub fn start(work: impl FnOnce(&Worker) -> Result<(), Error> + Send + 'static) -> PyResult<Call> {
        let progress = Progress::default();
        let (event_sender, events) = mpsc::sync_channel(AHEAD);
        let (message_sender, messages) = mpsc::channel();
        let listener = message_sender.clone();
        progress.on_message(move |message| drop(listener.send(message.to_owned())));
        let worker = Worker { progress: progress.clone(), events: event_sender, messages: message_sender };
        let run = move || {
            let began = Instant::now();
            let outcome = work(&worker);
            if began.elapsed() > LONG {
                release_memory();
            }
            drop(worker.events.send(Event::End(outcome)));
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(run)?;
        Ok(Call { progress, events: Some(events).into(), messages: messages.into() })
    }

    /// The values that are ready, or that come first. `None` once all have been taken.
    fn receive(&self, patience: Duration) -> PyResult<Option<Vec<Value>>> {
        let mut events = locked(&self.events);
        let Some(receiver) = events.take() else { return Ok(None) };
        let first = match receiver.recv_timeout(patience) {
            Ok(event) => Some(event),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the job has panicked, which is a fault in Quattern"));
            }
        };
        let mut values = Vec::new();
        for event in first.into_iter().chain(receiver.try_iter().take(AHEAD)) {
            match event {
                Event::Value(value) => values.push(value),
                Event::End(outcome) => return outcome.map(|()| Some(values)).map_err(exception),
            }
        }
        *events = Some(receiver);
        Ok(Some(values))
    }
}

#[pymethods]
impl Call {
    /// Waits at most so long for values, and returns any that there are. `None` means that the work has ended.
    fn take(&self, py: Python<'_>, milliseconds: u64) -> PyResult<Option<Vec<Py<PyAny>>>> {
        let values = py.detach(|| self.receive(Duration::from_millis(milliseconds)))?;
        values.map(|values| values.into_iter().map(|value| value(py)).collect()).transpose()
    }

    /// The notes and warnings since this was last asked.
    fn messages(&self) -> Vec<String> {
        locked(&self.messages).try_iter().collect()
    }

    /// The stage in words, the part of it that is done, and the number of states that it has counted.
    fn progress(&self) -> (String, f64, u64) {
        (self.progress.stage(), self.progress.fraction(), self.progress.states())
    }

    /// How large the job looks, in a sentence.
    fn size(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| self.progress.size())
    }

    /// Asks the work to stop.
    fn cancel(&self) {
        self.progress.cancel();
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
