//! Each language to and from a [`Model`](crate::Model).

pub(crate) mod portable;
