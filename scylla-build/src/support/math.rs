//! The functions of C's `math.h` that Rust's standard library lacks.

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_MASK: u64 = 0x7ff << FRACTION_BITS;

/// Two to a power from -1022 to 1023.
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << FRACTION_BITS)
}

/// What `frexp` returns and what it stores.
fn split(value: f64) -> (f64, i32) {
    if value == 0.0 || !value.is_finite() {
        return (value, 0);
    }
    let scale = if value.is_subnormal() { 64 } else { 0 };
    let bits = (value * power_of_two(scale)).to_bits();
    let biased = ((bits & EXPONENT_MASK) >> FRACTION_BITS) as i32;
    let significand = f64::from_bits(bits & !EXPONENT_MASK | 0.5f64.to_bits());
    (significand, biased - 1022 - scale)
}

/// What `frexp` returns: `value` scaled by a power of two to a magnitude in `0.5..1.0`.
pub fn significand(value: f64) -> f64 {
    split(value).0
}

/// The power of two that `frexp` stores.
pub fn exponent(value: f64) -> i32 {
    split(value).1
}

/// `value` times two to the `power`, rounded once.
pub fn ldexp(value: f64, power: i32) -> f64 {
    let (significand, exponent) = split(value);
    let total = exponent.saturating_add(power).clamp(-1100, 1100);
    // The first product is exact, so only the second can round.
    significand * power_of_two(total / 2) * power_of_two(total - total / 2)
}

/// What `modf` returns.
pub fn fractional_part(value: f64) -> f64 {
    let fraction = if value.is_infinite() {
        0.0
    } else {
        value.fract()
    };
    fraction.copysign(value)
}
