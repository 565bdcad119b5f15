//! What depends on the target's C library.

use super::*;

const RAND: &str = "int rand(void); unsigned long long run(unsigned seed) { return rand(); }";

fn lowered_for(target: &str, source: &str) -> Result<Program, Vec<(String, Diagnostic)>> {
    let folder = Folder::with(&[("sample.c", source)]);
    lower_for(Some(target), &folder.sources(), &[], &[])
}

#[test]
fn rand_starts_as_each_library_is_known_to() {
    for (target, start) in [
        ("x86_64-unknown-linux-gnu", "1804289383\n846930886\n"),
        ("x86_64-unknown-linux-musl", "0\n740882966\n1616430695\n"),
        ("aarch64-apple-darwin", "16807\n282475249\n1622650073\n"),
        ("x86_64-pc-windows-msvc", "41\n18467\n6334\n"),
    ] {
        let output = compiled_output(&as_c::as_c(&lowered_for(target, RAND).unwrap()));
        assert!(output.starts_with(start), "{target}: {output}");
    }
}

#[test]
fn what_a_target_lacks_is_refused_at_the_call() {
    let time = "long time(long *); long now(void) { return time(0); }";
    for (target, source, call, message) in [
        ("x86_64-unknown-freebsd", RAND, "rand()", "of this target"),
        ("x86_64-unknown-none", time, "time(0)", "without `std`"),
    ] {
        let errors = lowered_for(target, source).err().unwrap_or_default();
        assert!(
            matches!(&errors[..], [(at, error)] if at == call && error.message.contains(message)),
            "{errors:?}"
        );
    }
}
