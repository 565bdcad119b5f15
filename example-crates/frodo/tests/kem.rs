//! FrodoKEM on NIST's first known answer, and with the system's randomness.

use aes::Aes256;
use aes::cipher::{BlockEncrypt, KeyInit};
use frodo_example::frodo640::{
    PQCLEAN_FRODOKEM640AES_OPT_CRYPTO_BYTES as SECRET_BYTES,
    PQCLEAN_FRODOKEM640AES_OPT_CRYPTO_CIPHERTEXTBYTES as CIPHERTEXT_BYTES,
    PQCLEAN_FRODOKEM640AES_OPT_CRYPTO_PUBLICKEYBYTES as PUBLIC_KEY_BYTES,
    PQCLEAN_FRODOKEM640AES_OPT_CRYPTO_SECRETKEYBYTES as SECRET_KEY_BYTES,
    PQCLEAN_FRODOKEM640AES_OPT_crypto_kem_dec as decapsulate,
    PQCLEAN_FRODOKEM640AES_OPT_crypto_kem_enc as encapsulate,
    PQCLEAN_FRODOKEM640AES_OPT_crypto_kem_keypair as keypair,
};
use frodo_example::random;
use sha2::{Digest, Sha256};

/// `nistkat-sha256` in PQClean's `crypto_kem/frodokem640aes/META.yml`.
const NISTKAT_SHA256: &str = "c1f006531583896c47416e10707d1c8e487fe549df304d7a9c43155d5e47b8b6";

/// CTR_DRBG with AES-256, from which NIST's known answers are made.
#[derive(Default)]
struct Drbg {
    key: [u8; 32],
    counter: u128,
}

impl Drbg {
    fn new(seed: [u8; 48]) -> Self {
        let mut drbg = Self::default();
        drbg.update(seed);
        drbg
    }

    fn key_stream(&mut self, output: &mut [u8]) {
        let cipher = Aes256::new(&self.key.into());
        for chunk in output.chunks_mut(16) {
            self.counter = self.counter.wrapping_add(1);
            let mut block = self.counter.to_be_bytes().into();
            cipher.encrypt_block(&mut block);
            chunk.copy_from_slice(&block[..chunk.len()]);
        }
    }

    fn update(&mut self, provided: [u8; 48]) {
        let mut state = [0; 48];
        self.key_stream(&mut state);
        let state: [u8; 48] = std::array::from_fn(|index| state[index] ^ provided[index]);
        self.key = *state.first_chunk().unwrap();
        self.counter = u128::from_be_bytes(*state.last_chunk().unwrap());
    }

    fn fill(&mut self, output: &mut [u8]) {
        self.key_stream(output);
        self.update([0; 48]);
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

#[test]
fn the_first_known_answer_has_the_published_hash() {
    let mut seed = [0; 48];
    Drbg::new(std::array::from_fn(|index| index as u8)).fill(&mut seed);
    let mut drbg = Drbg::new(seed);
    random::replace_source(move |output| drbg.fill(output));

    let (mut pk, mut sk) = (
        [0; PUBLIC_KEY_BYTES as usize],
        [0; SECRET_KEY_BYTES as usize],
    );
    let (mut ct, mut ss) = ([0; CIPHERTEXT_BYTES as usize], [0; SECRET_BYTES as usize]);
    let mut received = ss;
    assert_eq!(keypair(&mut pk, &mut sk), 0);
    assert_eq!(encapsulate(&mut ct, &mut ss, &pk), 0);
    assert_eq!(decapsulate(&mut received, &ct, &sk), 0);
    assert_eq!(received, ss);

    let [seed, pk, sk, ct, ss] = [&seed[..], &pk, &sk, &ct, &ss].map(hex);
    let record = format!("count = 0\nseed = {seed}\npk = {pk}\nsk = {sk}\nct = {ct}\nss = {ss}\n");
    assert_eq!(hex(&Sha256::digest(record)).to_lowercase(), NISTKAT_SHA256);
}

#[test]
fn the_system_gives_each_key_its_own_randomness() {
    let [first, second] = [(); 2].map(|()| {
        let mut pk = [0; PUBLIC_KEY_BYTES as usize];
        keypair(&mut pk, &mut [0; SECRET_KEY_BYTES as usize]);
        pk
    });
    assert_ne!(first, second);
}
