//! Work that is still to do: the untried parts of a box.

use smallvec::SmallVec;

use crate::arith::{Int, Interval};
use crate::propagate::{Halt, Store, VarId};

/// A box: the plan's domains, with some of them narrowed.
pub(crate) type Region = Vec<(VarId, Interval)>;

/// Disjoint parts of a box. The last is tried first.
#[derive(Clone, Debug)]
pub(crate) enum Choices {
    /// One part, until it is taken: what lies inside some windows.
    Inside {
        windows: Option<Region>,
    },
    Ranges {
        var: VarId,
        ranges: SmallVec<[Interval; 2]>,
    },
    /// Values for some variables, row after row.
    Tuples {
        variables: Vec<VarId>,
        values: Vec<Int>,
    },
    /// What lies outside some windows. Part `2k` is below window `k` and part `2k + 1` above it,
    /// both inside the windows before.
    Outside {
        windows: Region,
        parts: usize,
    },
}

impl Choices {
    pub const WHOLE: Choices = Choices::Inside { windows: Some(Vec::new()) };

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Choices::Inside { windows } => usize::from(windows.is_some()),
            Choices::Ranges { ranges, .. } => ranges.len(),
            Choices::Tuples { variables, values } => values.len() / variables.len(),
            Choices::Outside { parts, .. } => *parts,
        }
    }

    /// Removes the next part, and hands each of its restrictions to `restrict`.
    #[inline]
    pub fn take<E>(
        &mut self,
        mut restrict: impl FnMut(VarId, &Interval) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Choices::Inside { windows } => {
                windows.take().iter().flatten().try_for_each(|(var, window)| restrict(*var, window))
            }
            Choices::Ranges { var, ranges } => {
                ranges.pop().map_or(Ok(()), |range| restrict(*var, &range))
            }
            Choices::Tuples { variables, values } => {
                let row = values.drain(values.len() - variables.len()..);
                variables
                    .iter()
                    .zip(row)
                    .try_for_each(|(&var, value)| restrict(var, &Interval::point(value)))
            }
            Choices::Outside { windows, parts } => {
                *parts -= 1;
                let (var, window) = &windows[*parts / 2];
                let outside = match *parts % 2 {
                    0 => Interval::new(None, window.low().map(|low| low - 1)),
                    _ => Interval::new(window.high().map(|high| high + 1), None),
                };
                restrict(*var, &outside)?;
                windows[..*parts / 2].iter().try_for_each(|(var, window)| restrict(*var, window))
            }
        }
    }

    #[inline]
    pub fn enter_next(&mut self, store: &mut Store) -> Result<(), Halt> {
        self.take(|var, range| store.restrict(var, range))
    }

    /// Takes away the half that would be tried last, or the only part.
    pub fn split_off(&mut self) -> Choices {
        let given = self.len().div_ceil(2);
        match self {
            Choices::Ranges { var, ranges } => {
                Choices::Ranges { var: *var, ranges: ranges.drain(..given).collect() }
            }
            Choices::Tuples { variables, values } => {
                let values = values.drain(..given * variables.len()).collect();
                Choices::Tuples { variables: variables.clone(), values }
            }
            _ => std::mem::replace(self, Choices::Inside { windows: None }),
        }
    }
}

/// Work that any thread can take up.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(super) region: Region,
    pub(super) choices: Choices,
    /// The estimated share of the whole search.
    pub(super) share: f64,
    /// How often a window was left on the way here. Each generation gets wider windows.
    pub(super) generation: u32,
}

impl Task {
    pub fn new(region: Region, share: f64) -> Task {
        Task { region, choices: Choices::WHOLE, share, generation: 0 }
    }

    /// The task as plain boxes, each with one interval for each variable that it narrows.
    pub fn into_regions(mut self) -> Vec<Region> {
        let mut regions = Vec::new();
        while self.choices.len() > 0 {
            let mut region = self.region.clone();
            let Ok(()) = self.choices.take(|var, range| {
                region.push((var, range.clone()));
                Ok::<_, std::convert::Infallible>(())
            });
            region.sort_by_key(|restriction| restriction.0);
            region.dedup_by(|next, kept| {
                if next.0 == kept.0 {
                    kept.1 = kept.1.intersection(&next.1);
                }
                next.0 == kept.0
            });
            if !region.iter().any(|restriction| restriction.1.is_empty()) {
                regions.push(region);
            }
        }
        regions
    }
}
