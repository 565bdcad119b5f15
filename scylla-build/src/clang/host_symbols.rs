//! Asks this machine's C library which names it defines, for those that no header declares.

#[cfg(unix)]
#[allow(unsafe_code)]
pub fn is_defined(name: &str) -> bool {
    let process = libloading::os::unix::Library::this();
    // SAFETY: the address is not used.
    unsafe { process.get::<*const ()>(name.as_bytes()) }.is_ok()
}

/// Its linkers take no weak symbol from a library.
#[cfg(not(unix))]
pub fn is_defined(_: &str) -> bool {
    false
}
