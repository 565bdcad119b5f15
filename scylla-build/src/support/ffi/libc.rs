//! The state of the real C library: `errno`, the standard streams, the locale and the process.

use core::ffi::{c_char, c_int, c_ulonglong, c_void};

/// The first field of C's `struct lconv`.
#[repr(C)]
struct Conventions {
    decimal_point: *const u8,
}

unsafe extern "C" {
    #[cfg_attr(
        any(target_vendor = "apple", target_os = "freebsd"),
        link_name = "__error"
    )]
    #[cfg_attr(
        any(target_os = "solaris", target_os = "illumos"),
        link_name = "___errno"
    )]
    #[cfg_attr(windows, link_name = "_errno")]
    #[cfg_attr(
        any(
            target_os = "android",
            target_os = "netbsd",
            target_os = "openbsd",
            target_os = "none",
            target_env = "newlib"
        ),
        link_name = "__errno"
    )]
    fn __errno_location() -> *mut c_int;
}

/// rustc warns if a crate declares one name in two ways, and the user's may declare these. Where
/// symbols are not decorated, a leading 1 spells the same symbol as another name.
macro_rules! import {
    ($($visibility:vis $safety:ident fn $name:ident $parameters:tt $(-> $result:ty)?;)*) => {
        unsafe extern "C" {$(
            #[cfg_attr(not(any(target_vendor = "apple", windows, target_family = "wasm")), link_name = concat!("\u{1}", stringify!($name)))]
            $visibility $safety fn $name $parameters $(-> $result)?;
        )*}
    };
}

import! {
    pub safe fn exit(status: c_int) -> !;
    pub safe fn quick_exit(status: c_int) -> !;
    pub safe fn _Exit(status: c_int) -> !;
    unsafe fn fflush(stream: *mut c_void) -> c_int;
    unsafe fn fwrite(bytes: *const c_void, size: usize, count: usize, stream: *mut c_void) -> usize;
    unsafe fn localeconv() -> *const Conventions;
    unsafe fn snprintf(out: *mut c_char, size: usize, format: *const c_char, ...) -> c_int;
    unsafe fn malloc(size: usize) -> *mut c_void;
    unsafe fn free(memory: *mut c_void);
}

pub fn errno() -> i32 {
    unsafe { *__errno_location() }
}

pub fn set_errno(code: i32) {
    unsafe { *__errno_location() = code }
}

/// Puts `errno` back when it is dropped.
pub struct SavedErrno(i32);

impl SavedErrno {
    pub fn new() -> SavedErrno {
        SavedErrno(errno())
    }
}

impl Drop for SavedErrno {
    fn drop(&mut self) {
        set_errno(self.0);
    }
}

/// `stdout` for 1, and `stderr` for 2.
#[cfg(windows)]
fn stream(descriptor: u32) -> *mut c_void {
    unsafe extern "C" {
        fn __acrt_iob_func(descriptor: u32) -> *mut c_void;
    }
    unsafe { __acrt_iob_func(descriptor) }
}

/// `stdout` for 1, and `stderr` for 2.
#[cfg(not(windows))]
fn stream(descriptor: u32) -> *mut c_void {
    unsafe extern "C" {
        #[cfg_attr(
            any(
                target_vendor = "apple",
                target_os = "freebsd",
                target_os = "dragonfly"
            ),
            link_name = "__stdoutp"
        )]
        static mut stdout: *mut c_void;
        #[cfg_attr(
            any(
                target_vendor = "apple",
                target_os = "freebsd",
                target_os = "dragonfly"
            ),
            link_name = "__stderrp"
        )]
        static mut stderr: *mut c_void;
    }
    unsafe { if descriptor == 1 { stdout } else { stderr } }
}

fn send(bytes: &[u8], descriptor: u32) -> isize {
    let written = unsafe { fwrite(bytes.as_ptr().cast(), 1, bytes.len(), stream(descriptor)) };
    if written == bytes.len() {
        written as isize
    } else {
        -1
    }
}

pub fn send_to_stdout(bytes: impl AsRef<[u8]>) -> isize {
    send(bytes.as_ref(), 1)
}

pub fn send_to_stderr(bytes: impl AsRef<[u8]>) -> isize {
    send(bytes.as_ref(), 2)
}

pub fn flush_stdout() -> isize {
    unsafe { fflush(stream(1)) as isize }
}

pub fn flush_stderr() -> isize {
    unsafe { fflush(stream(2)) as isize }
}

pub fn flush_all() -> isize {
    unsafe { fflush(core::ptr::null_mut()) as isize }
}

/// A byte of the locale's decimal point, or 0 after the last.
pub fn decimal_point(position: usize) -> u8 {
    let point = unsafe { core::ffi::CStr::from_ptr((*localeconv()).decimal_point.cast()) };
    point.to_bytes().get(position).copied().unwrap_or(0)
}

/// C defines these for a byte and for `EOF`, and its libraries also take a negative `char`.
macro_rules! classes {
    ($($name:ident),*) => {$(
        pub fn $name(character: i32) -> i32 {
            unsafe extern "C" {
                fn $name(character: c_int) -> c_int;
            }
            assert!((-128..=255).contains(&character), "{character} is not a character");
            let is_signed = character < -1 && !cfg!(all(target_os = "linux", target_env = "gnu"));
            unsafe { $name(if is_signed { character + 256 } else { character }) }
        }
    )*};
}

classes!(
    isalnum, isalpha, isblank, iscntrl, isgraph, islower, isprint, ispunct, isspace, isupper,
    tolower, toupper
);

/// A byte of what `printf` makes of one conversion: -1 after the last, and -2 if it fails. The bits of
/// `flags` are those of `-0+ #`, then upper case, then `'`. The letter `c` stands for `lc`.
pub fn converted_byte(
    letter: u8,
    flags: u32,
    width: i32,
    precision: i32,
    integer: u64,
    float: f64,
    position: usize,
) -> i32 {
    let length: &[u8] = match letter {
        b'a' | b'e' | b'f' | b'g' => b"",
        b'c' => b"l",
        b'd' | b'i' | b'u' => b"ll",
        _ => return -2,
    };
    let is_set = |bit: usize| flags >> bit & 1 == 1;
    let written = [
        (0, b'-'),
        (1, b'0'),
        (2, b'+'),
        (3, b' '),
        (4, b'#'),
        (6, b'\''),
    ];
    let written = written
        .into_iter()
        .filter(|&(bit, _)| is_set(bit))
        .map(|(_, flag)| flag);
    let letter = if is_set(5) && length.is_empty() {
        letter.to_ascii_uppercase()
    } else {
        letter
    };
    let bytes = [b'%']
        .into_iter()
        .chain(written)
        .chain(*b"*.*")
        .chain(length.iter().copied())
        .chain([letter]);
    let mut format = [0 as c_char; 16];
    format
        .iter_mut()
        .zip(bytes)
        .for_each(|(slot, byte)| *slot = byte as c_char);

    let (format, size) = (format.as_ptr(), position.saturating_add(2));
    unsafe {
        let out = malloc(size).cast::<c_char>();
        let count = match length.len() {
            _ if out.is_null() => -1,
            0 => snprintf(out, size, format, width, precision, float),
            1 => snprintf(out, size, format, width, -1 as c_int, integer as u32),
            _ => snprintf(out, size, format, width, precision, integer as c_ulonglong),
        };
        let byte = match usize::try_from(count) {
            Ok(count) if position < count => i32::from(*out.add(position) as u8),
            Ok(_) => -1,
            Err(_) => -2,
        };
        free(out.cast());
        byte
    }
}
