//! Each stage against bzip2's own samples and the system's `bzip2`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, thread};

#[cfg(feature = "all-rust")]
mod streaming;

/// `sample1` is compressed at level 1, and so on.
fn sample(level: i32, extension: &str) -> Vec<u8> {
    fs::read(Path::new(env!("BZIP2_FOLDER")).join(format!("sample{level}.{extension}"))).unwrap()
}

fn system_bzip2(flag: &str, input: &[u8]) -> Vec<u8> {
    let mut command = Command::new("bzip2");
    command
        .arg(flag)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().expect("`cargo xtask test` installs bzip2");
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input).unwrap());
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success());
    output.stdout
}

macro_rules! test_stage {
    ($stage:ident) => {
        test_stage!($stage, bzip2_example::$stage);
    };
    ($stage:ident, $($module:ident)::+) => {
        mod $stage {
            use bzip2_example::Error;
            use $($module)::+::{compress, decompress};

            use super::*;

            #[test]
            fn reproduces_the_samples() {
                for level in 1..=3 {
                    let (plain, packed) = (sample(level, "ref"), sample(level, "bz2"));
                    assert!(compress(&plain, level).unwrap() == packed, "sample {level}");
                    assert!(
                        decompress(&packed, 1 << 20).unwrap() == plain,
                        "sample {level}"
                    );
                }
            }

            #[test]
            fn round_trips_with_the_system() {
                for plain in [&b""[..], b"a", include_bytes!("main.rs")] {
                    assert_eq!(system_bzip2("-d", &compress(plain, 9).unwrap()), plain);
                    assert_eq!(
                        decompress(&system_bzip2("-9", plain), 1 << 16).unwrap(),
                        plain
                    );
                }
            }

            #[test]
            fn reports_bad_input() {
                let packed = compress(b"hello, hello", 1).unwrap();
                assert_eq!(compress(b"", 10), Err(Error(-2)));
                assert_eq!(decompress(b"not bzip2", 100), Err(Error(-5)));
                assert_eq!(decompress(&packed[..20], 100), Err(Error(-7)));
                assert_eq!(decompress(&packed, 5), Err(Error(-8)));
            }
        }
    };
}

test_stage!(all_c);
test_stage!(huffman_in_rust);
test_stage!(compression_in_rust);
#[cfg(feature = "all-rust")]
test_stage!(all_rust);
#[cfg(feature = "all-rust")]
test_stage!(streams, crate::streaming);

#[test]
fn the_first_stage_gives_c_the_callers_own_buffers() {
    let wrappers = fs::read_to_string(concat!(env!("OUT_DIR"), "/scylla/all_c/bzlib.rs")).unwrap();
    assert!(wrappers.contains("Raw::of_mut") && !wrappers.contains("Heap"));
}
