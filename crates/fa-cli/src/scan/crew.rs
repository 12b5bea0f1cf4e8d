//! The threads that a command may still start.
//!
//! Files are searched side by side, and one big file by several threads. Both draw on one
//! count, so that together they keep about as many threads busy as were asked for.

use std::sync::atomic::{AtomicIsize, Ordering};
use std::thread::{self, Scope};

/// A count of idle places for threads.
pub struct Crew {
    size: usize,
    idle: AtomicIsize,
}

impl Crew {
    /// Places for `size` threads, of which the calling thread has one.
    pub fn new(size: usize) -> Self {
        Self { size, idle: AtomicIsize::new(size.cast_signed() - 1) }
    }

    /// The number of places.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Starts a thread for `job` if a place is idle. The job ends with [`Crew::retire`].
    pub fn recruit<'scope>(
        &self,
        scope: &'scope Scope<'scope, '_>,
        job: impl FnOnce() + Send + 'scope,
    ) {
        let take = |idle| (idle > 0).then(|| idle - 1);
        if self.idle.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).is_ok() {
            // If the system refuses a thread, its place stays taken and the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, job);
        }
    }

    /// Gives up the calling thread's place.
    pub fn retire(&self) {
        self.idle.fetch_add(1, Ordering::Relaxed);
    }

    /// Lends the calling thread's place to others for as long as `wait` takes.
    pub fn lend<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.retire();
        let result = wait();
        self.idle.fetch_sub(1, Ordering::Relaxed);
        result
    }
}
