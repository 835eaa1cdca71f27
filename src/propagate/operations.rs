//! Counts of interval operations, as in the paper's second table.

use std::ops::AddAssign;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Root,
    Power,
    Quotient,
    /// Of two intervals.
    Product,
    /// Of an interval and a number.
    Scaling,
    Sum,
    RationalQuotient,
    RationalSum,
}

impl Operation {
    /// Each operation with its heading in the paper, in the paper's order.
    pub const COLUMNS: [(Operation, &str); 8] = [
        (Operation::Root, "root"),
        (Operation::Power, "exp"),
        (Operation::Quotient, "div"),
        (Operation::RationalQuotient, "divQ"),
        (Operation::Product, "multI"),
        (Operation::Scaling, "multF"),
        (Operation::Sum, "sum"),
        (Operation::RationalSum, "sumQ"),
    ];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Operations([u64; 8]);

impl Operations {
    #[inline]
    pub fn record(&mut self, operation: Operation) {
        self.0[operation as usize] += 1;
    }

    pub fn count(&self, operation: Operation) -> u64 {
        self.0[operation as usize]
    }

    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }
}

impl AddAssign for Operations {
    fn add_assign(&mut self, other: Operations) {
        self.0.iter_mut().zip(other.0).for_each(|(count, more)| *count += more);
    }
}
