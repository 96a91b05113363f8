//! A thread that writes files, in the order given, while the stepping goes on.

use crate::error::{Error, Result};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

type Job = Box<dyn FnOnce() -> Result<()> + Send>;

pub struct Writer {
    jobs: Option<SyncSender<Job>>,
    thread: Option<JoinHandle<Result<()>>>,
}

impl Writer {
    pub fn new() -> Writer {
        // Each job holds a whole snapshot, so a slow disk makes the run wait rather than fill the memory.
        let (jobs, queue) = sync_channel::<Job>(1);
        Writer {
            jobs: Some(jobs),
            thread: Some(std::thread::spawn(move || queue.into_iter().try_for_each(|job| job()))),
        }
    }

    /// Queues a job. Its error comes out of a later [`Writer::check`] or [`Writer::finish`].
    pub fn send(&self, job: impl FnOnce() -> Result<()> + Send + 'static) {
        self.jobs.iter().zip([Box::new(job)]).for_each(|(jobs, job)| _ = jobs.send(job));
    }

    pub fn check(&mut self) -> Result<()> {
        if self.thread.as_ref().is_some_and(JoinHandle::is_finished) { self.finish() } else { Ok(()) }
    }

    pub fn finish(&mut self) -> Result<()> {
        self.jobs = None;
        self.thread.take().map_or(Ok(()), |thread| {
            thread.join().unwrap_or_else(|_| Err(Error::other("the thread that writes results failed")))
        })
    }
}

impl Drop for Writer {
    /// Waits for the queued jobs, since a checkpoint among them must be written whatever else has failed.
    fn drop(&mut self) {
        _ = self.finish();
    }
}
