//! Finds the kernel to run at a node among all the plan's equations.

use super::choose::{cheapest_kernel, surface_points, variable_to_fix};
use super::equation::{Abandoned, Tuples};
use super::multiples::Multiples;
use super::residual::{Residual, Source, eliminated, stacked};
use super::{Kernel, NODE_COST, Proposal, Scene, Workspace};
use crate::arith::{Polynomial, Stop};
use crate::propagate::{Plan, VarId};
use crate::search::{Technique, Techniques};

const MAX_SOURCES: usize = 512;
/// The most equations that are planned for at one node.
const MAX_CANDIDATES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Equations {
    sources: Vec<Source>,
    techniques: Techniques,
    workspace: Workspace,
}

/// A kernel with the equation it was planned for.
pub(crate) struct Job {
    residual: Residual,
    kernel: Box<dyn Kernel>,
    variables: Vec<VarId>,
}

/// The best of what has been planned at a node.
struct Shortlist {
    limit: f64,
    proposal: Proposal<Job>,
    /// The cost of the job, with that of searching its answer.
    total: f64,
    /// The cost of finishing the box by way of the split.
    split_total: f64,
}

impl Equations {
    /// Gives `None` if the plan has no equation for the kernels.
    pub fn new(plan: &Plan, techniques: Techniques, stop: Stop) -> Option<Equations> {
        let (mut equations, linear): (Vec<_>, Vec<_>) =
            plan.equations.iter().partition(|p| p.degree() > 1);
        equations.extend(linear);
        let sources: Vec<Source> =
            equations.into_iter().filter_map(Source::new).take(MAX_SOURCES).collect();
        sources.iter().any(|source| source.is_hard).then_some(Equations {
            sources,
            techniques,
            workspace: Workspace::new(stop),
        })
    }

    /// Looks for a kernel that costs no more than `limit`.
    pub fn propose(&self, scene: Scene, limit: f64) -> Proposal<Job> {
        let store = scene.store;
        let mut list = Shortlist {
            limit,
            proposal: Proposal::default(),
            total: f64::INFINITY,
            split_total: f64::INFINITY,
        };
        let mut live: Vec<(&Source, usize)> = Vec::new();
        for source in &self.sources {
            let (mut unfixed, mut volume, mut is_usable) = (0, 1.0, false);
            for &var in source.variables.iter().filter(|&&var| !store.is_fixed(var)) {
                (unfixed, volume) = (unfixed + 1, volume * (store.width(var) + 1.0));
                is_usable |= scene.may_branch_on(var);
            }
            list.proposal.planning += 4.0 * source.variables.len() as f64;
            // The search gets through a handful of points before a kernel is planned.
            live.extend((is_usable && volume > 64.0).then_some((source, unfixed)));
        }
        live.sort_by_key(|&(source, unfixed)| (!source.is_hard, unfixed));
        live.truncate(MAX_CANDIDATES);
        let mut system: Vec<(&Source, Polynomial, Vec<VarId>, f64)> = Vec::new();
        for (source, unfixed) in live.iter().copied().filter(|_| live[0].0.is_hard) {
            list.proposal.planning += source.planning_cost(unfixed);
            let Some(polynomial) = source.reduced(store) else { continue };
            let Some(residual) = source.residual(&polynomial, scene) else { continue };
            system.push((
                source,
                polynomial,
                residual.variables.clone(),
                residual.equation.spread(),
            ));
            if source.is_hard {
                self.consider(residual, scene, &mut list);
            }
            if list.total < 4.0 * list.proposal.planning {
                return list.proposal;
            }
        }
        if self.techniques.has(Technique::Systems) && system.len() > 1 {
            self.consider_system(&system, scene, &mut list);
        }
        list.proposal
    }

    /// Combines the equation in the most variables with those that have no others.
    fn consider_system(
        &self,
        system: &[(&Source, Polynomial, Vec<VarId>, f64)],
        scene: Scene,
        list: &mut Shortlist,
    ) {
        let Some(main) = system
            .iter()
            .max_by_key(|(_, polynomial, variables, _)| (variables.len(), polynomial.degree()))
        else {
            return;
        };
        let (source, polynomial, variables, spread) = main;
        let is_within = |other: &&(_, _, Vec<VarId>, _)| {
            !std::ptr::eq(*other, main) && other.2.iter().all(|var| variables.contains(var))
        };
        let others: Vec<_> =
            system.iter().filter(is_within).map(|other| (&other.1, other.3)).collect();
        if others.is_empty() {
            return;
        }
        let pivots: Vec<&Polynomial> = others.iter().map(|other| other.0).collect();
        let smaller = (variables.len() <= 3 + others.len())
            .then(|| eliminated(polynomial, &pivots, scene.store));
        let stack = (variables.len() > 3)
            .then(|| stacked(others.into_iter().chain([(polynomial, *spread)])));
        for combined in smaller.flatten().into_iter().chain(stack) {
            list.proposal.planning += 2.0 * source.planning_cost(variables.len());
            if let Some(residual) = source.residual(&combined, scene) {
                self.consider(residual, scene, list);
            }
        }
    }

    fn consider(&self, residual: Residual, scene: Scene, list: &mut Shortlist) {
        let equation = &residual.equation;
        // Even a single variable takes the search some splits.
        let search = NODE_COST * (surface_points(equation) + 8.0);
        let answer = NODE_COST * equation.expected_solutions();
        if 8.0 * answer > search || !residual.variables.iter().any(|&var| scene.may_branch_on(var))
        {
            return;
        }
        let kernel = cheapest_kernel(equation, self.techniques, &self.workspace)
            .filter(|kernel| kernel.cost() < search);
        let total = kernel.as_ref().map_or(search, |kernel| kernel.cost() + answer);
        let is_long = answer / NODE_COST * equation.arity() as f64 > Tuples::CAPACITY as f64 / 16.0;
        let split = match kernel {
            Some(kernel) => {
                let (most, variable) = kernel.split().unzip();
                if kernel.cost() <= list.limit.min(most.unwrap_or(f64::INFINITY)) && !is_long {
                    let variables = residual.variables.clone();
                    return list.offer(Job { residual, kernel, variables }, total, search - total);
                }
                list.proposal.is_promising |= kernel.cost() > most.unwrap_or(f64::INFINITY);
                variable
            }
            None => {
                if self.techniques.has(Technique::Divisors)
                    && let Some(kernel) = Multiples::plan(equation, &self.workspace)
                    && kernel.cost() <= list.limit
                    && scene.may_branch_on(residual.variables[kernel.variable])
                {
                    let saving = NODE_COST * equation.spans[kernel.variable].size() / 2.0;
                    let variables = vec![residual.variables[kernel.variable]];
                    return list.offer(
                        Job { residual, kernel: Box::new(kernel), variables },
                        total.min(f64::MAX),
                        saving,
                    );
                }
                variable_to_fix(equation)
            }
        };
        let var =
            split.map(|variable| residual.variables[variable]).filter(|&var| scene.may_split(var));
        // An equation in a corner of the model should not steer the whole search.
        if var.is_some()
            && total < list.split_total
            && 2 * equation.arity() >= scene.unfixed_count(2 * equation.arity() + 1)
        {
            (list.proposal.split, list.split_total) = (var, total);
            if list.total > 4.0 * total {
                (list.proposal.job, list.total) = (None, f64::INFINITY);
            }
        }
    }

    pub fn run(&mut self, job: Job) -> Result<(Vec<VarId>, Tuples), Abandoned> {
        Ok((job.variables, job.kernel.run(&job.residual.equation, &mut self.workspace)?))
    }
}

impl Shortlist {
    fn offer(&mut self, job: Job, total: f64, saving: f64) {
        if total < self.total && total <= 4.0 * self.split_total {
            self.total = total;
            (self.proposal.cost, self.proposal.saving) = (job.kernel.cost(), saving);
            self.proposal.job = Some(job);
        }
    }
}
