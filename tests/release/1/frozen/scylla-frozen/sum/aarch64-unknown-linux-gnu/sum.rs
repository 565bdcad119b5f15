use super::sum_h::MODULUS;

/// The weighted sum of the bytes.
pub fn checksum(bytes: &[u8], count: usize) -> u32 {
    let mut total: u32 = 0;
    for i in 0..count {
        total = total.wrapping_add((bytes[i] as u32).wrapping_mul((i + 1) as u32)) % MODULUS as u32;
    }
    total
}
