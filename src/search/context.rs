//! What every stage is given besides its problem: a budget, a clock, threads and a way to report.

use std::time::Instant;

use super::control::{Control, OnStep, Progress};
use crate::anneal::{Budget, Random};
use crate::floorplan::Floorplan;
use crate::model::Problem;
use crate::objective::Sample;

/// No stage has more tasks side by side than this.
const MOST_THREADS: usize = 128;
/// The share of a time limit by which a run may overrun it, to find any legal floorplan.
const OVERTIME: f64 = 0.05;
/// A stage keeps at least this share of its time, whatever is set aside.
const LEAST_SHARE: f64 = 0.25;

/// The stages that draw random numbers. Each has its own range of streams, so that a change to one
/// leaves the numbers of the others alone.
#[derive(Clone, Copy)]
#[repr(u64)]
pub enum Stage {
    Engine = 0,
    GlobalPlacement = 1 << 32,
    Refinement = 1 << 48,
    Legalisation = 1 << 62,
    RandomStart = 1 << 63,
}

/// The conditions under which a stage runs. A caller derives one for each stage from its own.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub budget: Budget,
    /// When the budget's time began to run.
    began: Instant,
    /// When the run began, and its time limit. No stage's budget goes beyond that.
    deadline: (Instant, Option<f64>),
    control: Control<'a>,
    /// The part of the whole progress that this stage covers.
    progress: [f64; 2],
}

impl<'a> Context<'a> {
    /// The context of a whole run, in whatever thread pool is current.
    pub fn new(problem: &Problem, control: Control<'a>) -> Self {
        Self {
            budget: Budget::of(problem),
            began: Instant::now(),
            deadline: (Instant::now(), problem.settings.search.time_limit),
            control,
            progress: [0.0, 1.0],
        }
    }

    /// Runs `work` in a pool of the threads that the caller allows, which all stages then share.
    pub fn in_pool<T: Send>(self, work: impl FnOnce(Self) -> T + Send) -> T {
        let threads = match self.control.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads.min(MOST_THREADS),
        };
        // A caller whose callbacks keep state on their thread can bring that thread.
        if threads == 1
            && rayon::current_thread_index().is_some()
            && rayon::current_num_threads() == 1
        {
            return work(self);
        }
        match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(|| work(self)),
            Err(_) => work(self),
        }
    }

    /// The context with another budget, whose time begins to run now.
    pub fn with_budget(self, budget: Budget) -> Self {
        let seconds = (budget.seconds).map(|seconds| seconds.min(self.time_left().max(0.0)));
        Self {
            budget: Budget { seconds, ..budget },
            began: Instant::now(),
            ..self
        }
    }

    /// The context with so many seconds set aside for later.
    pub fn less(self, reserve: f64) -> Self {
        self.with_budget(Budget {
            seconds: (self.budget.seconds).map(|all| (all - reserve).max(all * LEAST_SHARE)),
            ..self.budget
        })
    }

    /// The context with its effort and its time each multiplied by a factor.
    pub fn scaled(self, effort: f64, time: f64) -> Self {
        self.with_budget(self.budget.scaled(effort, time))
    }

    /// The context with only the time that is left.
    pub fn remainder(self) -> Self {
        let left = |seconds: f64| (seconds - self.elapsed()).max(0.0);
        self.with_budget(Budget {
            seconds: self.budget.seconds.map(left),
            ..self.budget
        })
    }

    /// The context of a stage that takes this one's progress from `from` to `to`.
    pub fn covering(self, from: f64, to: f64) -> Self {
        Self {
            progress: [from, to].map(|done| self.overall(done)),
            ..self
        }
    }

    pub fn without_progress(mut self) -> Self {
        self.control.on_progress = None;
        self
    }

    pub fn with_watcher(mut self, watcher: Option<OnStep<'a>>) -> Self {
        self.control.on_step = watcher;
        self
    }

    /// Whoever wants to see the floorplan after each temperature step.
    pub fn watcher(&self) -> Option<OnStep<'a>> {
        self.control.on_step
    }

    pub fn random(&self, stage: Stage, stream: usize) -> Random {
        Random::new(self.budget.seed, stage as u64 + stream as u64)
    }

    pub fn elapsed(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// Whether the user has asked for the best floorplan so far.
    pub fn is_stopped(&self) -> bool {
        self.control.is_stopped()
    }

    /// Whether the search is stopped, or its time is up.
    pub fn is_over(&self) -> bool {
        self.is_stopped() || (self.budget.seconds).is_some_and(|seconds| self.elapsed() > seconds)
    }

    /// Whether even the overtime is used up, so that no further try may begin.
    pub fn is_late(&self) -> bool {
        self.time_left() < 0.0
    }

    fn time_left(&self) -> f64 {
        let (began, limit) = self.deadline;
        limit.map_or(f64::INFINITY, |limit| {
            limit * (1.0 + OVERTIME) - began.elapsed().as_secs_f64()
        })
    }

    /// The share of a schedule that is done at each of its steps: `count` of them, or under a time
    /// limit as many as fill the time. They end early if the search is stopped.
    pub fn steps(self, count: usize) -> impl Iterator<Item = f32> {
        let done = move |step: usize| match self.budget.seconds {
            Some(seconds) => self.elapsed() / seconds,
            None => step as f64 / count as f64,
        };
        let shares = (0..).map(move |step| done(step) as f32);
        shares.take_while(move |&done| done < 1.0 && !self.is_stopped())
    }

    /// Tells the user that the share `done` of this stage is done.
    pub fn report(&self, done: f64, best: Sample) {
        if let Some(report) = self.control.on_progress {
            let done = self.overall(done);
            report(&Progress { done, best });
        }
    }

    /// Shows a floorplan, which is made only if someone watches.
    pub fn show(&self, sample: &Sample, floorplan: impl FnOnce() -> Floorplan) {
        if let Some(show) = self.watcher() {
            show(sample, &floorplan());
        }
    }

    fn overall(&self, done: f64) -> f64 {
        let [from, to] = self.progress;
        from + (to - from) * done
    }
}
