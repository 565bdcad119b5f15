//! `cargo scylla`, run as a user would on crates in temporary folders.

mod api;
mod check;
mod conditions;
mod database;
mod eject;
mod explain;
mod freeze;
mod init;
mod mishaps;
mod readme;
mod sandbox;
mod targets;
mod usage;
mod verify;
