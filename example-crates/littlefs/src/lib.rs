//! A file system for flash memory, on littlefs's unmodified C.

#![forbid(unsafe_code)]

use std::ffi::{CStr, CString};
use std::sync::{Arc, Mutex};

use littlefs::*;

scylla_macros::include_scylla!(pub(crate) littlefs);

/// Memory that is erased a block at a time, and then programmed once.
pub trait BlockDevice: Send + 'static {
    const BLOCK_SIZE: u32;
    const BLOCK_COUNT: u32;

    fn read(&mut self, block: u32, offset: u32, into: &mut [u8]) -> Result<(), Error>;
    fn program(&mut self, block: u32, offset: u32, from: &[u8]) -> Result<(), Error>;
    fn erase(&mut self, block: u32) -> Result<(), Error>;
}

/// One of littlefs's negative codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Error(pub i32);

impl Error {
    pub const IO: Error = Error(LFS_ERR_IO);
    pub const CORRUPT: Error = Error(LFS_ERR_CORRUPT);
    pub const NO_ENTRY: Error = Error(LFS_ERR_NOENT);
    pub const NO_SPACE: Error = Error(LFS_ERR_NOSPC);
}

fn checked(code: i32) -> Result<usize, Error> {
    usize::try_from(code).map_err(|_| Error(code))
}

fn configuration<D: BlockDevice>(device: &Arc<Mutex<D>>) -> lfs_config {
    let config = lfs_config::default();
    config.set_read_size(16);
    config.set_prog_size(16);
    config.set_cache_size(64);
    config.set_lookahead_size(16);
    config.set_block_size(D::BLOCK_SIZE);
    config.set_block_count(D::BLOCK_COUNT);
    config.set_block_cycles(500);

    let code = |result: Result<(), Error>| result.map_or_else(|error| error.0, |()| 0);
    let [reader, writer, eraser] = [(); 3].map(|()| device.clone());
    config.set_read(move |_, block, offset, into, size| {
        code((reader.lock().unwrap()).read(block, offset, &mut into[..size as usize]))
    });
    config.set_prog(move |_, block, offset, from, size| {
        code((writer.lock().unwrap()).program(block, offset, &from[..size as usize]))
    });
    config.set_erase(move |_, block| code(eraser.lock().unwrap().erase(block)));
    config.set_sync(|_| 0);
    config
}

/// A mounted volume. Dropping it unmounts it.
pub struct FileSystem(lfs);

impl FileSystem {
    pub fn format(device: &Arc<Mutex<impl BlockDevice>>) -> Result<(), Error> {
        checked(lfs_format(&lfs::default(), &configuration(device))).map(drop)
    }

    /// The library keeps the configuration, and so the device, for as long as it needs them.
    pub fn mount(device: &Arc<Mutex<impl BlockDevice>>) -> Result<FileSystem, Error> {
        let volume = lfs::default();
        checked(lfs_mount(&volume, &configuration(device))).map(|_| FileSystem(volume))
    }

    pub fn create_dir(&mut self, path: &CStr) -> Result<(), Error> {
        checked(lfs_mkdir(&self.0, path.to_bytes_with_nul())).map(drop)
    }

    pub fn remove(&mut self, path: &CStr) -> Result<(), Error> {
        checked(lfs_remove(&self.0, path.to_bytes_with_nul())).map(drop)
    }

    /// A power loss leaves either the old contents or the new.
    pub fn write(&mut self, path: &CStr, contents: &[u8]) -> Result<(), Error> {
        let size = u32::try_from(contents.len()).map_err(|_| Error::NO_SPACE)?;
        let flags = LFS_O_WRONLY | LFS_O_CREAT | LFS_O_TRUNC;
        self.with_file(path, flags, |file| {
            checked(lfs_file_write(&self.0, file, contents, size)).map(drop)
        })
    }

    pub fn read(&mut self, path: &CStr) -> Result<Vec<u8>, Error> {
        self.with_file(path, LFS_O_RDONLY, |file| {
            let size = checked(lfs_file_size(&self.0, file))?;
            let mut contents = vec![0; size];
            checked(lfs_file_read(&self.0, file, &mut contents, size as u32))?;
            Ok(contents)
        })
    }

    /// The names in a directory, from `.` and `..` on.
    pub fn list(&mut self, path: &CStr) -> Result<Vec<CString>, Error> {
        let (dir, mut info, mut names) = (lfs_dir::default(), lfs_info::default(), Vec::new());
        checked(lfs_dir_open(&self.0, &dir, path.to_bytes_with_nul()))?;
        let last = loop {
            match lfs_dir_read(&self.0, &dir, &mut info) {
                1.. => names.extend(CStr::from_bytes_until_nul(&info.name).map(CString::from)),
                code => break code,
            }
        };
        checked(lfs_dir_close(&self.0, Some(&dir))).and(checked(last))?;
        Ok(names)
    }

    fn with_file<T>(
        &self,
        path: &CStr,
        flags: i32,
        action: impl FnOnce(&lfs_file) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let file = lfs_file::default();
        checked(lfs_file_open(
            &self.0,
            &file,
            path.to_bytes_with_nul(),
            flags,
        ))?;
        let result = action(&file);
        let closed = checked(lfs_file_close(&self.0, &file));
        result.and_then(|value| closed.map(|_| value))
    }
}

impl Drop for FileSystem {
    fn drop(&mut self) {
        lfs_unmount(&self.0);
    }
}
