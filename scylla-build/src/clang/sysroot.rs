//! Where another target's C library may have its headers, and how to tell that they are its own.

/// Compiles only with headers that describe the target.
pub fn probe(clang_triple: &str) -> String {
    let [gnu, musl] = ["gnu", "musl"].map(|it| u8::from(environment(clang_triple).starts_with(it)));
    let text = include_str!("libc/sysroot_probe.c");
    format!("#define TARGET_IS_GNU {gnu}\n#define TARGET_IS_MUSL {musl}\n{text}")
}

/// The arguments to try in turn, after the user's.
pub fn searches(clang_triple: &str) -> Vec<Vec<String>> {
    let mut searches = vec![Vec::new()];
    let environment = environment(clang_triple);
    // Clang does not look where Debian installs musl.
    if environment.starts_with("musl") {
        let machine = match clang_triple.split('-').next().unwrap_or_default() {
            "i586" | "i686" => "i386",
            arm if arm.starts_with("arm") || arm.starts_with("thumb") => "arm",
            other => other,
        };
        let folder = format!("/usr/include/{machine}-linux-{environment}");
        searches.push(vec![NO_HEADERS.into(), "-iwithsysroot".into(), folder]);
    }
    searches
}

/// Leaves only clang's headers and ours.
pub const NO_HEADERS: &str = "-nostdlibinc";

fn environment(triple: &str) -> &str {
    triple.rsplit('-').next().unwrap_or_default()
}
