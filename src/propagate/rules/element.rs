//! `result = items[index]`, counting from 0.

use super::{Cost, Narrowed, Propagator, Standing, Workspace, bounds_of, state_zero};
use crate::arith::{Bounds, Number, Polynomial};
use crate::propagate::{Change, Store, VarId};

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub result: VarId,
    pub index: VarId,
    pub items: Box<[VarId]>,
}

impl Propagator for Element {
    fn name(&self) -> &'static str {
        "element"
    }

    fn watched(&self) -> Vec<Change> {
        let mut changes = bounds_of(self.items.iter().copied());
        changes.extend([self.index, self.result].into_iter().flat_map(Change::any));
        changes
    }

    fn cost(&self) -> Cost {
        if self.items.len() <= 3 { Cost::Low } else { Cost::Medium }
    }

    fn narrow<N: Number>(&self, store: &mut Store, _: &mut Workspace) -> Narrowed {
        store.confine(self.index, Bounds::new(0, self.items.len() as i64 - 1))?;
        let result = store.bounds::<N>(self.result)?;
        let (mut reach, mut supported) = (None, None);
        let mut next = store.member_from(self.index, 0);
        while let Some(index) = next {
            let common =
                store.bounds::<N>(self.items[index as usize])?.meet(&result).filter(|common| {
                    let only = common
                        .low
                        .to_word()
                        .filter(|_| common.is_point() && store.allows_holes(self.result));
                    only.is_none_or(|value| store.contains(self.result, value))
                });
            if common.is_some() {
                reach = Bounds::hull([reach, common]);
                supported = Bounds::hull([supported, Some(Bounds::point(index))]);
            } else {
                store.remove(self.index, index)?;
            }
            next = store.member_from(self.index, index + 1);
        }
        store.confine(self.index, supported)?;
        store.confine(self.result, reach)?;
        let (first, last) = store.words(self.index);
        if first < last {
            return Ok(Standing::Open);
        }
        let (item, result) = (self.items[first as usize], store.bounds::<N>(self.result)?);
        store.confine(item, result.clone())?;
        Ok(Standing::entailed_if(result.is_point()))
    }

    fn state_facts(&self, store: &Store, facts: &mut Vec<Polynomial>) {
        let (first, last) = store.words(self.index);
        if let Some(&item) = self.items.get(first as usize).filter(|_| first == last) {
            state_zero(&Polynomial::variable(self.result) - &Polynomial::variable(item), facts);
        }
    }
}
