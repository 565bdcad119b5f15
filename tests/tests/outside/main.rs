//! Scylla as a user meets it, from projects outside the checkout.

mod c_errors;
mod cargo_builds;
mod dependencies;
mod manifest_errors;
mod output;
mod project;
mod rebuilds;
