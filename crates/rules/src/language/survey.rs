//! What the search wants to know of an expression: how it depends on counts, and what it costs.

use super::types::Crowd;
use super::{Expr, Function, Op, Operator};

/// The float operations that one step of the interpreter is worth.
const STEP: f64 = 12.0;

impl Expr {
    /// Whether it varies smoothly with counts that need not be whole.
    pub fn is_smooth_in_counts(&self) -> bool {
        !self.any(&mut |expr| {
            let on_crowd = expr.args.iter().any(|arg| arg.ty.crowd() != Crowd::No);
            let on_counts = expr.args.iter().any(Expr::uses_counts);
            match expr.op {
                Op::Index | Op::Slice => on_crowd || expr.args[1..].iter().any(Expr::uses_counts),
                Op::Compare(_) | Op::Arithmetic(Operator::Floor | Operator::Remainder) => on_counts,
                Op::If | Op::And | Op::Or => expr.args[0].uses_counts(),
                Op::Arithmetic(Operator::Power) => expr.args[1].uses_counts(),
                Op::Function(Function::Range) => on_counts,
                Op::Function(Function::Nearest) => true,
                Op::Function(
                    Function::Median | Function::Gaps | Function::Zip | Function::Enumerate | Function::Product,
                ) => on_crowd,
                _ => false,
            }
        })
    }

    /// Whether it takes a step for each agent, as `range(n)` does.
    pub fn counts_off_agents(&self) -> bool {
        self.any(&mut |expr| (expr.calls(Function::Range) || expr.calls(Function::Enumerate)) && expr.uses_counts())
    }

    /// Roughly the float operations that the interpreter takes for it.
    pub fn work(&self, sites: usize, k: usize) -> f64 {
        STEP * self.steps_and_runs(sites as f64, k as f64).0
    }

    fn steps_and_runs(&self, sites: f64, k: f64) -> (f64, f64) {
        let args: Vec<_> = self.args.iter().map(|arg| arg.steps_and_runs(sites, k)).collect();
        let steps = 1.0 + args.iter().map(|arg| arg.0).sum::<f64>();
        let runs = args.iter().map(|arg| arg.1).fold(1.0, f64::max);
        match self.op {
            Op::Reports => (1.0, sites),
            Op::Variable(_) if self.ty.is_list() => (1.0, if self.ty.crowd() == Crowd::No { k } else { sites }),
            Op::For(_) => (args[0].0 + args[0].1 * args[1].0, args[0].1 * args[1].1),
            Op::List => (steps, args.len() as f64),
            Op::Arithmetic(Operator::Power | Operator::Exp | Operator::Log) => (steps + 2.0, 1.0),
            Op::Function(Function::Pairs) => (steps + runs * runs / 2.0, runs * runs / 2.0),
            Op::Function(Function::Nearest) => (steps + sites / 4.0, 1.0),
            Op::Function(Function::Range) => {
                let unknown = if self.uses_counts() { 30.0 } else { k };
                let length = self.args[1].as_whole().map_or(unknown, |stop| stop.unsigned_abs() as f64);
                (steps + length, length)
            }
            _ => (steps + runs / 2.0, if self.ty.is_list() { runs } else { 1.0 }),
        }
    }
}
