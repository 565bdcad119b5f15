use std::sync::{Arc, Mutex};

use littlefs_example::{BlockDevice, Error, FileSystem};

const BLOCK: usize = 512;

struct Flash {
    bytes: Vec<u8>,
    /// How many more writes succeed before the power fails.
    power: usize,
}

impl Flash {
    fn blank() -> Arc<Mutex<Flash>> {
        let (bytes, power) = (vec![0xff; BLOCK * Flash::BLOCK_COUNT as usize], usize::MAX);
        Arc::new(Mutex::new(Flash { bytes, power }))
    }

    fn formatted() -> Arc<Mutex<Flash>> {
        let flash = Flash::blank();
        FileSystem::format(&flash).unwrap();
        flash
    }

    fn at(&mut self, block: u32, offset: u32, size: usize) -> &mut [u8] {
        &mut self.bytes[block as usize * BLOCK..][..BLOCK][offset as usize..][..size]
    }

    fn draw_power(&mut self) -> Result<(), Error> {
        self.power = self.power.checked_sub(1).ok_or(Error::IO)?;
        Ok(())
    }
}

impl BlockDevice for Flash {
    const BLOCK_SIZE: u32 = BLOCK as u32;
    const BLOCK_COUNT: u32 = 32;

    fn read(&mut self, block: u32, offset: u32, into: &mut [u8]) -> Result<(), Error> {
        into.copy_from_slice(self.at(block, offset, into.len()));
        Ok(())
    }

    fn program(&mut self, block: u32, offset: u32, from: &[u8]) -> Result<(), Error> {
        self.draw_power()?;
        let target = self.at(block, offset, from.len());
        assert!(target.iter().all(|&it| it == 0xff), "it is not erased");
        target.copy_from_slice(from);
        Ok(())
    }

    fn erase(&mut self, block: u32) -> Result<(), Error> {
        self.draw_power()?;
        self.at(block, 0, BLOCK).fill(0xff);
        Ok(())
    }
}

fn pattern(size: usize, step: usize) -> Vec<u8> {
    (0..size).map(|at| (at * step % 251) as u8).collect()
}

#[test]
fn files_are_there_when_another_thread_mounts_the_volume() {
    let flash = Flash::formatted();
    let mut volume = FileSystem::mount(&flash).unwrap();
    volume.create_dir(c"logs").unwrap();
    volume.write(c"logs/long", &pattern(3000, 7)).unwrap();
    volume.write(c"logs/short", b"hello").unwrap();
    volume.write(c"logs/gone", b"").unwrap();
    volume.remove(c"logs/gone").unwrap();
    drop(volume);

    let check = move || {
        let mut volume = FileSystem::mount(&flash).unwrap();
        assert_eq!(
            volume.list(c"logs").unwrap(),
            [c".", c"..", c"long", c"short"]
        );
        assert_eq!(volume.read(c"logs/long"), Ok(pattern(3000, 7)));
        assert_eq!(volume.read(c"logs/short"), Ok(b"hello".into()));
        assert_eq!(volume.read(c"logs/gone"), Err(Error::NO_ENTRY));
    };
    std::thread::spawn(check).join().unwrap();
}

#[test]
fn a_blank_or_full_device_gives_the_librarys_error() {
    assert_eq!(
        FileSystem::mount(&Flash::blank()).err(),
        Some(Error::CORRUPT)
    );
    let mut volume = FileSystem::mount(&Flash::formatted()).unwrap();
    assert_eq!(
        volume.write(c"big", &pattern(20_000, 1)),
        Err(Error::NO_SPACE)
    );
}

#[test]
fn a_power_loss_leaves_the_old_contents_or_the_new() {
    let (old, new) = (pattern(700, 3), pattern(900, 5));
    let mut outcomes = Vec::new();
    for power in 0..25 {
        let flash = Flash::formatted();
        let mut volume = FileSystem::mount(&flash).unwrap();
        volume.write(c"data", &old).unwrap();
        flash.lock().unwrap().power = power;
        let is_written = volume.write(c"data", &new).is_ok();
        drop(volume);
        flash.lock().unwrap().power = usize::MAX;
        let found = FileSystem::mount(&flash).unwrap().read(c"data").unwrap();
        assert!(found == new || found == old && !is_written);
        outcomes.push(is_written);
    }
    assert!(outcomes.contains(&false) && outcomes.contains(&true));
}
