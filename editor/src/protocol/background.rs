//! Slow work on other threads, where a newer job supersedes an older one.

use std::collections::{HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::thread;

use super::Event;

/// As for the generator, whose stages recurse as deep as a grammar may nest. Only what is used takes memory.
const STACK_BYTES: usize = 256 << 20;
/// With two, a superseded job that cannot stop soon does not hold up its successor.
const THREADS: usize = 2;

/// Tells a job that nobody wants its result any more, so that it can stop between its stages.
#[derive(Clone, Default)]
pub(crate) struct Superseded(Arc<AtomicBool>);

impl Superseded {
    /// Whether the result would be dropped.
    pub(crate) fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

type Job<T> = Box<dyn FnOnce(&Superseded) -> Option<T> + Send>;

/// The result is missing if the job has given up or panicked.
pub(super) struct Ended<T>(Superseded, Option<T>);

/// The jobs of a server. Their results go to [`Server::finished`](super::Server::finished).
pub(crate) struct Background<T> {
    events: Sender<Event<T>>,
    latest: HashMap<String, Superseded>,
    waiting: VecDeque<(Superseded, Job<T>)>,
    running: usize,
}

impl<T: Send + 'static> Background<T> {
    pub(super) fn new(events: Sender<Event<T>>) -> Self {
        Self { events, latest: HashMap::new(), waiting: VecDeque::new(), running: 0 }
    }

    /// Starts `job` when a thread is free. It supersedes any earlier job with this `key`.
    pub(crate) fn start(&mut self, key: &str, job: impl FnOnce(&Superseded) -> Option<T> + Send + 'static) {
        self.cancel(key);
        let superseded = Superseded::default();
        self.latest.insert(key.to_owned(), superseded.clone());
        self.waiting.push_back((superseded, Box::new(job)));
        self.fill_threads();
    }

    /// Supersedes the job with this `key`, if there is one.
    pub(crate) fn cancel(&mut self, key: &str) {
        if let Some(superseded) = self.latest.remove(key) {
            superseded.0.store(true, Ordering::Relaxed);
            self.waiting.retain(|(superseded, _)| !superseded.is_set());
        }
    }

    /// The result of a job that has ended, if it is still wanted.
    pub(super) fn collect(&mut self, Ended(superseded, result): Ended<T>) -> Option<T> {
        self.running -= 1;
        self.fill_threads();
        result.filter(|_| !superseded.is_set())
    }

    fn fill_threads(&mut self) {
        while self.running < THREADS
            && let Some((superseded, job)) = self.waiting.pop_front()
        {
            let events = self.events.clone();
            let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
                let result = catch_unwind(AssertUnwindSafe(|| job(&superseded))).ok().flatten();
                // The server may have ended meanwhile.
                let _ = events.send(Event::JobEnded(Ended(superseded, result)));
            });
            match spawned {
                Ok(_) => self.running += 1,
                Err(cause) => eprintln!("error: cannot start a thread: {cause}"),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn only_the_last_job_of_each_key_has_a_result_and_a_panic_frees_its_thread() {
        let (events, ended) = channel();
        let mut background = Background::new(events);
        background.start("panics", |_| panic!("on purpose"));
        for number in 0..5 {
            background.start("a", move |_| Some(number));
        }
        background.start("b", |_| Some(10));
        background.start("c", |_| Some(20));
        background.cancel("c");
        let mut results = Vec::new();
        while background.running > 0 {
            let Ok(Event::JobEnded(job)) = ended.recv() else { unreachable!() };
            results.extend(background.collect(job));
        }
        results.sort_unstable();
        assert_eq!(results, [4, 10]);
    }
}
