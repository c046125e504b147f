//! What `check` and `ratio` have in common: one search, from its options to its exit status.

use crate::options::{BudgetArgs, ScopeArgs};
use crate::output::{OutputArgs, Status, note};
use crate::progress::Progress;
use anyhow::{Context, Result, ensure};
use gainsay_certificates::certificates_in;
use gainsay_rules::Rule;
use gainsay_search::{Budget, Goal, Problem, Search, SearchResult, Verdict};
use gainsay_spaces::{Instance, Space, file_name, read_json};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct SearchArgs {
    #[command(flatten)]
    scope: ScopeArgs,
    #[command(flatten)]
    budget: BudgetArgs,
    /// Stop at the first verified counterexample, unshrunk
    #[arg(long)]
    first: bool,
    /// Try the instances of an earlier result, a certificate or an instance file first, and search on from them
    #[arg(long, value_name = "FILE")]
    start_from: Vec<PathBuf>,
    #[command(flatten)]
    pub output: OutputArgs,
}

/// Only the instances are read: no figure is believed, and no rule in the file is run.
pub fn instances_in(path: &Path) -> Result<Vec<Instance>> {
    let file = read_json(path)?;
    let mut found: Vec<_> =
        certificates_in(&file)?.into_iter().map(|(_, certificate)| &certificate["instance"]).collect();
    found.extend(
        [&file["candidate"], &file["instance"], &file].into_iter().filter(|value| value.get("profile").is_some()),
    );
    ensure!(!found.is_empty() || file.get("format").is_some(), "it holds no instance: give a file that --save wrote");
    found.dedup();
    Ok(found.into_iter().map(|instance| Instance::from_json(instance, &Space::Line)).collect::<Result<_, _>>()?)
}

impl SearchArgs {
    /// Runs the search, and returns it with its budget.
    pub fn run(&self, goal: Goal) -> Result<(Search, Budget)> {
        let question = self.scope.question(goal)?;
        let mut search = Search::new(Problem::new(Rule::load(&self.scope.mechanism)?, &question)?, self.budget.seed);
        for path in &self.start_from {
            let instances = instances_in(path).with_context(|| format!("--start-from {}", file_name(path)))?;
            if search.start_from(instances) == 0 {
                note(&format!(
                    "warning: {} holds no instance, or none in this space, so the search starts from nothing",
                    file_name(path)
                ));
            }
        }
        self.output.check()?;
        let mut budget = self.budget.start()?;
        budget.first = self.first;
        search.run(&budget, &mut Progress::new(!self.first))?;
        for done in search.checkpoint().yields().iter().filter(|done| done.restarts > 0) {
            let share = format_args!("{:.1}%", 100.0 * done.work / search.checkpoint().work());
            tracing::info!(
                restarts = done.restarts,
                work = share,
                hits = done.hits,
                records = done.records,
                "yield of {}:",
                done.strategy
            );
        }
        Ok((search, budget))
    }
}

pub fn status(result: &SearchResult) -> Status {
    match result.verdict {
        Some(Verdict::Manipulable | Verdict::Refuted) => Status::Refuted,
        Some(Verdict::Undecided) => Status::Undecided,
        Some(Verdict::NoneFound) | None => Status::NothingRefuted,
    }
}
