//! 4096-bit numbers, on a power that Fermat's little theorem gives.

use hacl_example::hacl::{
    Hacl_Bignum4096_mod_exp_vartime_precomp, Hacl_Bignum4096_mont_ctx_free,
    Hacl_Bignum4096_mont_ctx_init, Hacl_Bignum4096_new_bn_from_bytes_be,
};

fn number(value: u64) -> Box<[u64]> {
    let mut bytes = [0; 512];
    bytes[504..].copy_from_slice(&value.to_be_bytes());
    Hacl_Bignum4096_new_bn_from_bytes_be(512, &bytes).unwrap()
}

#[test]
fn a_power_of_a_prime_leaves_the_base() {
    let (prime, base) = (number(65537), number(12345));
    let modulus = Hacl_Bignum4096_mont_ctx_init(&prime);
    let mut power = [0; 64];
    Hacl_Bignum4096_mod_exp_vartime_precomp(&modulus, &base, 17, &prime, &mut power);
    assert_eq!(power[..], *base);
    Hacl_Bignum4096_mont_ctx_free(modulus);
}
