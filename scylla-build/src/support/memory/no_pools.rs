//! For a library whose objects are all blocks.

#[derive(Default)]
pub struct Pools(());

impl Pools {
    #[inline(always)]
    pub fn each(&mut self, _: &mut dyn FnMut(&[u8])) {}

    #[inline(always)]
    pub fn shrink(&mut self) {}
}
