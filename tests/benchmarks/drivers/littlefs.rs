//! Formats a device in memory, writes files to it, and then lists and reads them.

use std::ffi::CStr;
use std::sync::{Arc, Mutex};

use subject::*;

use crate::data::{fold, text};

const BLOCK_SIZE: u32 = 512;
const BLOCK_COUNT: u32 = 256;
const FILES: u8 = 24;
const LONGEST: usize = 4096;
/// How much one call reads or writes.
const PIECE: usize = 256;

fn place(device: &mut [u8], block: u32, offset: u32, size: u32) -> &mut [u8] {
    &mut device[(block * BLOCK_SIZE + offset) as usize..][..size as usize]
}

fn configuration() -> lfs_config {
    let config = lfs_config::default();
    config.set_read_size(16);
    config.set_prog_size(16);
    config.set_cache_size(64);
    config.set_lookahead_size(16);
    config.set_block_size(BLOCK_SIZE);
    config.set_block_count(BLOCK_COUNT);
    config.set_block_cycles(500);

    // Stored closures must be `Send`, so a caller pays for this lock too.
    let device = Arc::new(Mutex::new(vec![0xff; (BLOCK_SIZE * BLOCK_COUNT) as usize]));
    let [reader, writer, eraser] = [(); 3].map(|()| device.clone());
    config.set_read(move |_, block, offset, into, size| {
        let device = &mut reader.lock().unwrap();
        into[..size as usize].copy_from_slice(place(device, block, offset, size));
        0
    });
    config.set_prog(move |_, block, offset, from, size| {
        let device = &mut writer.lock().unwrap();
        place(device, block, offset, size).copy_from_slice(&from[..size as usize]);
        0
    });
    config.set_erase(move |_, block| {
        place(&mut eraser.lock().unwrap(), block, 0, BLOCK_SIZE).fill(0xff);
        0
    });
    config.set_sync(|_| 0);
    config
}

fn checked(code: i32) -> usize {
    usize::try_from(code).expect("littlefs failed")
}

fn write(volume: &lfs, path: &[u8], contents: &[u8]) {
    let (file, flags) = (lfs_file::default(), LFS_O_WRONLY | LFS_O_CREAT);
    checked(lfs_file_open(volume, &file, path, flags));
    for piece in contents.chunks(PIECE) {
        checked(lfs_file_write(volume, &file, piece, piece.len() as u32));
    }
    checked(lfs_file_close(volume, &file));
}

fn read(volume: &lfs, path: &[u8], mut digest: u64) -> u64 {
    let (file, mut piece) = (lfs_file::default(), [0; PIECE]);
    checked(lfs_file_open(volume, &file, path, LFS_O_RDONLY));
    while let count @ 1.. = checked(lfs_file_read(volume, &file, &mut piece, PIECE as u32)) {
        digest = fold(digest, &piece[..count]);
    }
    checked(lfs_file_close(volume, &file));
    digest
}

pub fn run(seed: u32) -> u64 {
    let (volume, config) = (lfs::default(), configuration());
    checked(lfs_format(&volume, &config));
    checked(lfs_mount(&volume, &config));
    let contents = text(LONGEST, seed);
    for index in 0..FILES {
        let size = (usize::from(index) * 700 + seed as usize) % LONGEST;
        write(&volume, &[b'a' + index, 0], &contents[..size]);
    }

    let (dir, mut info, mut digest) = (lfs_dir::default(), lfs_info::default(), 0);
    checked(lfs_dir_open(&volume, &dir, b"/\0"));
    while checked(lfs_dir_read(&volume, &dir, &mut info)) > 0 {
        let name = CStr::from_bytes_until_nul(&info.name).unwrap();
        digest = fold(digest, name.to_bytes());
        if info.name[0] != b'.' {
            digest = read(&volume, name.to_bytes_with_nul(), digest);
        }
    }
    checked(lfs_dir_close(&volume, Some(&dir)));
    checked(lfs_unmount(&volume));
    digest
}
