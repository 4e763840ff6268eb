//! Timing several ways to get one answer.
//!
//! The entrants take turns, so that a change in the machine's load falls on all alike, and each
//! keeps its best time, since noise only ever adds.

use rustix::time::{ClockId, clock_gettime};
use std::fmt::Debug;
use std::hint::black_box;
use std::sync::OnceLock;

/// An entrant runs again until it has had this long, within the two bounds on rounds.
const SECONDS_EACH: f64 = 0.4;
const FEWEST_ROUNDS: usize = 2;
const MOST_ROUNDS: usize = 25;

/// How races are run.
#[derive(Default)]
pub struct Settings {
    /// Whether to count the calling thread's CPU time, which leaves out any other thread's work.
    pub cpu_time: bool,
    /// Whether one round is enough.
    pub once: bool,
    /// Entrants whose names contain one of these do not run.
    pub skipped: Vec<String>,
}

static SETTINGS: OnceLock<Settings> = OnceLock::new();

impl Settings {
    /// Applies to every race, if none has been run yet.
    pub fn install(self) {
        SETTINGS.get_or_init(|| self);
    }

    fn current() -> &'static Self {
        SETTINGS.get_or_init(Self::default)
    }

    fn now(&self) -> f64 {
        let time = clock_gettime(match self.cpu_time {
            true => ClockId::ThreadCPUTime,
            false => ClockId::Monotonic,
        });
        time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
    }
}

struct Entrant<'r, A> {
    name: String,
    run: Box<dyn FnMut() -> A + 'r>,
    best: f64,
    spent: f64,
}

/// Entrants that must all give the same answer, of type `A`.
#[must_use]
pub struct Race<'r, A> {
    entrants: Vec<Entrant<'r, A>>,
}

impl<A> Default for Race<'_, A> {
    fn default() -> Self {
        Race {
            entrants: Vec::new(),
        }
    }
}

impl<'r, A: PartialEq + Debug> Race<'r, A> {
    /// Adds an entrant. One run should take at least some tens of microseconds.
    pub fn entrant(mut self, name: impl Into<String>, run: impl FnMut() -> A + 'r) -> Self {
        let (name, run) = (name.into(), Box::new(run));
        if !Settings::current()
            .skipped
            .iter()
            .any(|it| name.contains(it))
        {
            self.entrants.push(Entrant {
                name,
                run,
                best: f64::INFINITY,
                spent: 0.0,
            });
        }
        self
    }

    /// Runs the race. Panics if two answers differ.
    pub fn run(mut self) -> Times {
        let settings = Settings::current();
        let mut agreed: Option<A> = None;
        for round in 0..if settings.once { 1 } else { MOST_ROUNDS } {
            let due = |it: &&mut Entrant<'r, A>| round < FEWEST_ROUNDS || it.spent < SECONDS_EACH;
            for entrant in self.entrants.iter_mut().filter(due) {
                let start = settings.now();
                let answer = black_box((entrant.run)());
                let time = settings.now() - start;
                (entrant.best, entrant.spent) = (entrant.best.min(time), entrant.spent + time);
                match &agreed {
                    Some(agreed) => assert_eq!(answer, *agreed, "{} disagrees", entrant.name),
                    None => agreed = Some(answer),
                }
            }
        }
        Times(
            self.entrants
                .into_iter()
                .map(|it| (it.name, it.best))
                .collect(),
        )
    }
}

/// The best time of each entrant.
#[derive(Clone, Debug)]
pub struct Times(Vec<(String, f64)>);

impl Times {
    /// In seconds. NaN if the entrant did not run, which tables show as a dash.
    pub fn of(&self, entrant: &str) -> f64 {
        let found = self.0.iter().find(|(name, _)| name == entrant);
        found.map_or(f64::NAN, |(_, time)| *time)
    }

    /// How many times as fast as `other` the entrant is.
    pub fn speedup(&self, entrant: &str, other: &str) -> f64 {
        self.of(other) / self.of(entrant)
    }

    /// Those that ran, in order.
    pub fn entrants(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }
}
