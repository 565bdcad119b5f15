// An exposed function has the errno, the streams and the locale of the C program that calls it.
// The locale is tried only where `localedef` can make a German one.
scylla_macros::include_scylla!(l);

use std::ffi::c_char;
use std::process::Command;

unsafe extern "C" {
    safe fn l_set_level(level: i32) -> i32;
    safe fn l_last_error() -> i32;
    safe fn l_root(x: f64) -> f64;
    fn l_read(text: *const u8, size: usize) -> f64;
    safe fn l_upper(c: i32) -> i32;
    safe fn l_show(n: i32);
    safe fn l_finish(status: i32);
    safe fn putchar(c: i32) -> i32;
    // The program may declare the C library's functions in its own way.
    fn exit(status: i32) -> !;
    safe fn atexit(handler: extern "C" fn()) -> i32;
    fn setlocale(category: i32, name: *const c_char) -> *const c_char;
}

const LC_ALL: i32 = 6;

fn errno() -> Option<i32> {
    std::io::Error::last_os_error().raw_os_error()
}

fn read(text: &[u8]) -> f64 {
    unsafe { l_read(text.as_ptr(), text.len()) }
}

/// Runs after the destructors of thread-local variables.
extern "C" fn at_exit() {
    l_show(read(b"8\0") as i32);
}

fn child(locale: &str) {
    assert_eq!((read(b"2\0"), atexit(at_exit)), (2.0, 0));
    if locale == "de" {
        assert!(!unsafe { setlocale(LC_ALL, c"de".as_ptr()) }.is_null());
        assert_eq!((read(b"1,5\0"), read(b"1.5\0"), l_upper(0xe4)), (1.5, 1.0, 0xc4));
    }
    putchar(b'[' as i32);
    l_show(42);
    putchar(b']' as i32);
    if locale == "de" {
        l_finish(7);
    }
    unsafe { exit(7) }
}

fn main() {
    if let Some(locale) = std::env::args().nth(1) {
        return child(&locale);
    }
    assert!(std::fs::File::open("").is_err());
    assert_eq!(l_last_error(), 2);
    assert_eq!((l_set_level(-1), errno()), (-1, Some(22)));
    assert_eq!((l_root(-1.0).is_nan(), errno()), (true, Some(33)));
    assert_eq!((read(b"1e999\0"), errno()), (f64::INFINITY, Some(34)));
    assert_eq!((read(b"1,5\0"), l_upper(0xe4), l_upper(0x69)), (1.0, 0, 0x49));

    let program = std::env::current_exe().unwrap();
    let folder = program.with_extension("locales");
    let check = |locale, expected| {
        let output = Command::new(&program).arg(locale).env("LOCPATH", &folder).output().unwrap();
        assert_eq!(output.status.code(), Some(7), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected);
    };
    check("C", "[42 10.5 42000]8 2.0 8000");
    std::fs::create_dir_all(&folder).unwrap();
    let made = Command::new("localedef").args(["-i", "de_DE", "-f", "ISO-8859-1"]).arg(folder.join("de")).output();
    if made.is_ok_and(|it| it.status.success()) {
        check("de", "[42 10,5 42.000]bye8 2,0 8.000");
    }
}
