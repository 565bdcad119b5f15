//! `cargo scylla`.

fn main() -> std::process::ExitCode {
    scylla_build::command::main()
}
