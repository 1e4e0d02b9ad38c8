//! The bridge, on the shipped RTL and on small designs with known behaviour.

mod fixture;
mod shipped;
