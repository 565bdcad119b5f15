// The Rust side of the demo: `compress <file>` or `restore <file>`, to the standard output.

use std::io::{self, Write};
use std::{env, fs};

use program::{BZ_OK, BZ2_bzBuffToBuffCompress, BZ2_bzBuffToBuffDecompress};

fn internal_error(code: i32) {
    panic!("bzip2 found itself inconsistent, with code {code}");
}

fn main() -> io::Result<()> {
    let arguments: Vec<_> = env::args_os().collect();
    let input = fs::read(&arguments[2])?;
    let mut output = vec![0; 1 << 20];
    let (size, mut written) = (input.len() as u32, output.len() as u32);
    let (to, count, from) = (Some(&mut output[..]), Some(&mut written), Some(&input[..]));
    let code = if arguments[1] == "compress" {
        BZ2_bzBuffToBuffCompress(to, count, from, size, 9, 0, 0)
    } else {
        BZ2_bzBuffToBuffDecompress(to, count, from, size, 0, 0)
    };
    assert_eq!(code, BZ_OK);
    io::stdout().write_all(&output[..written as usize])
}
