//! Scylla as a user meets it, from projects outside the checkout.

mod boundary_errors;
mod c_errors;
mod cargo_builds;
mod dependencies;
mod exposed;
mod files;
mod hybrids;
mod manifest_errors;
mod needing_std;
mod output;
mod project;
mod rebuilds;
mod releases;
mod signature_errors;
mod single_files;
mod sizes;
mod targets;
mod types;
mod whole_cases;
mod workspaces;
