//! The edges of the floating-point helpers: subnormals, signed zeros and infinities.

use super::math::*;

const SMALLEST: f64 = 5e-324;

#[test]
fn splitting_and_scaling_are_inverses() {
    for value in [
        1.0,
        -0.75,
        1e300,
        f64::MAX,
        f64::MIN_POSITIVE,
        SMALLEST,
        -3e-320,
    ] {
        assert!((0.5..1.0).contains(&significand(value).abs()));
        assert_eq!(ldexp(significand(value), exponent(value)), value);
    }
    assert_eq!((significand(8.0), exponent(8.0)), (0.5, 4));
    assert_eq!(significand(-0.0).to_bits(), (-0.0f64).to_bits());
}

#[test]
fn scaling_rounds_once_and_saturates() {
    assert_eq!(ldexp(1.5, -1074), 2.0 * SMALLEST);
    assert_eq!(ldexp(1.0, -1075), 0.0);
    assert_eq!(ldexp(1.0 + f64::EPSILON, -1075), SMALLEST);
    assert_eq!(ldexp(SMALLEST, 2097), 2f64.powi(1023));
    assert_eq!(ldexp(-1.0, i32::MAX), f64::NEG_INFINITY);
    assert_eq!(ldexp(f64::MAX, i32::MIN), 0.0);
}

#[test]
fn a_fractional_part_keeps_the_sign() {
    assert_eq!(fractional_part(-2.25), -0.25);
    assert_eq!(fractional_part(-2.0).to_bits(), (-0.0f64).to_bits());
    assert_eq!(fractional_part(f64::INFINITY), 0.0);
}
