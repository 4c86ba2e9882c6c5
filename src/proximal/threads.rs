//! Runs independent jobs side by side. Each result is what one thread would have computed.

use std::num::NonZero;
use std::thread;

#[derive(Clone, Copy)]
pub(super) struct Threads(Option<usize>);

impl Threads {
    pub(super) const ONE: Self = Self(Some(1));

    /// At most `limit` threads, or else one per core.
    pub(super) fn new(limit: Option<usize>) -> Self {
        Self(limit)
    }

    pub(super) fn for_each<T: Send>(self, jobs: &mut [T], work: impl Fn(&mut T) + Sync) {
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        let threads = if jobs.len() > 1 { self.0.unwrap_or_else(cores) } else { 1 };
        let mut shares = jobs.chunks_mut(jobs.len().div_ceil(threads).max(1));
        let own = shares.next().unwrap_or_default();
        thread::scope(|scope| {
            for share in shares {
                scope.spawn(|| share.iter_mut().for_each(&work));
            }
            own.iter_mut().for_each(&work);
        });
    }
}
