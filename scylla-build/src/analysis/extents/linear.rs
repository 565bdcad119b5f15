//! The symbolic solver: sums of unknown integers, and what the bounds of those prove about them.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(test, derive(Debug))]
pub struct Symbol(pub usize);

/// A constant plus multiples of symbols, in arithmetic that does not wrap.
#[derive(Clone, Default, PartialEq, Eq)]
#[cfg_attr(test, derive(Debug))]
pub struct Linear {
    terms: BTreeMap<Symbol, i128>,
    constant: i128,
}

impl Linear {
    pub fn constant(constant: i128) -> Linear {
        Linear {
            terms: BTreeMap::new(),
            constant,
        }
    }

    pub fn symbol(symbol: Symbol) -> Linear {
        Linear {
            terms: BTreeMap::from([(symbol, 1)]),
            constant: 0,
        }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// Those that make the sum larger.
    pub fn added_symbols(&self) -> impl Iterator<Item = Symbol> {
        let added = self.terms.iter().filter(|(_, factor)| **factor > 0);
        added.map(|(symbol, _)| *symbol)
    }

    /// `self + factor * other`, unless that is too large to hold.
    pub fn add(&self, factor: i128, other: &Linear) -> Option<Linear> {
        let add = |mine: i128, theirs: i128| mine.checked_add(theirs.checked_mul(factor)?);
        let mut sum = self.clone();
        sum.constant = add(sum.constant, other.constant)?;
        for (&symbol, &theirs) in &other.terms {
            match add(sum.terms.remove(&symbol).unwrap_or(0), theirs)? {
                0 => {}
                total => drop(sum.terms.insert(symbol, total)),
            }
        }
        Some(sum)
    }

    pub fn plus(&self, constant: i128) -> Option<Linear> {
        self.add(1, &Linear::constant(constant))
    }

    /// How many groups of `divisor` it takes to cover this, where that is a sum again.
    pub fn divided(&self, divisor: i128) -> Option<Linear> {
        let rounded_up = self.constant.checked_add(divisor - 1)?;
        let mut groups = Linear::constant(rounded_up.checked_div_euclid(divisor)?);
        for (&symbol, &factor) in &self.terms {
            if factor.checked_rem(divisor)? != 0 {
                return None;
            }
            groups.terms.insert(symbol, factor / divisor);
        }
        Some(groups)
    }

    /// False where a number is so large that it stands for a negative one, or scrambles a hash.
    pub fn is_small(&self) -> bool {
        let is_small = |number: &i128| number.unsigned_abs() < 1 << 24;
        is_small(&self.constant) && self.terms.values().all(is_small)
    }

    pub fn substitute(&self, value: impl Fn(Symbol) -> Option<Linear>) -> Option<Linear> {
        let mut sum = Linear::constant(self.constant);
        for (&symbol, &factor) in &self.terms {
            sum = sum.add(factor, &value(symbol)?)?;
        }
        Some(sum)
    }
}

/// Inclusive, and in terms of older symbols only.
pub struct Bounds {
    pub lowest: Option<Linear>,
    pub highest: Option<Linear>,
}

#[derive(Default)]
pub struct Solver {
    bounds: Vec<Bounds>,
}

impl Solver {
    pub fn fresh(&mut self, bounds: Bounds) -> Linear {
        self.bounds.push(bounds);
        Linear::symbol(Symbol(self.bounds.len() - 1))
    }

    /// An upper bound of `sum` that mentions only the first `kept` symbols.
    pub fn highest(&self, sum: &Linear, kept: usize) -> Option<Linear> {
        self.bound(sum, kept, &BTreeSet::new())
    }

    /// Whether `left <= right` even if the `signed` symbols stand for negative numbers.
    pub fn proves_despite(&self, left: &Linear, right: &Linear, signed: &BTreeSet<Symbol>) -> bool {
        let excess = left
            .add(-1, right)
            .and_then(|it| self.bound(&it, 0, signed));
        excess.is_some_and(|excess| excess.constant <= 0)
    }

    fn bound(&self, sum: &Linear, kept: usize, signed: &BTreeSet<Symbol>) -> Option<Linear> {
        let mut sum = sum.clone();
        // Newest first, so that a counter's bound can cancel against the rest.
        while let Some((&symbol, &factor)) =
            sum.terms.iter().next_back().filter(|(it, _)| it.0 >= kept)
        {
            if factor < 0 && signed.contains(&symbol) {
                return None;
            }
            sum.terms.remove(&symbol);
            let Bounds { lowest, highest } = &self.bounds[symbol.0];
            sum = sum.add(factor, if factor > 0 { highest } else { lowest }.as_ref()?)?;
        }
        Some(sum)
    }

    pub fn proves_at_most(&self, left: &Linear, right: &Linear) -> bool {
        self.proves_despite(left, right, &BTreeSet::new())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rust::testing::dice::Dice;

    fn evaluate(sum: &Linear, values: &[i128]) -> i128 {
        sum.substitute(|symbol| Some(Linear::constant(values[symbol.0])))
            .unwrap()
            .constant
    }

    /// With `0 <= n` and `0 <= i < n`, every proof has to hold for all small values, and every
    /// claim that holds for all of them has to be proven.
    #[test]
    fn proofs_match_brute_force() {
        let mut solver = Solver::default();
        let lowest = Some(Linear::constant(0));
        let n = solver.fresh(Bounds {
            lowest: lowest.clone(),
            highest: None,
        });
        let i = solver.fresh(Bounds {
            lowest,
            highest: n.plus(-1),
        });
        let points = || (0..40).flat_map(|n| (0..n).map(move |i| [n, i]));
        let mut proven = 0;
        for code in 0..7 * 7 * 7 {
            let [a, b, c] = [code % 7 - 3, code / 7 % 7 - 3, code / 49 - 3];
            let sum = Linear::constant(c).add(a, &n).unwrap().add(b, &i).unwrap();
            let holds = points().all(|values| evaluate(&sum, &values) <= 0);
            if solver.proves_at_most(&sum, &Linear::default()) {
                assert!(holds, "{sum:?}");
                proven += 1;
            } else {
                // The solver does not use that a counter exists only if `n` is at least 1.
                assert!(!holds || c - b.max(0) > 0, "{sum:?}");
            }
        }
        assert!(proven > 50);
    }

    fn random_sum(dice: &mut Dice, symbols: usize) -> Linear {
        let mut small = |reach: usize| dice.below(2 * reach + 1) as i128 - reach as i128;
        let constant = Linear::constant(small(9));
        let add = |sum: Linear, at| sum.add(small(2), &Linear::symbol(Symbol(at))).unwrap();
        (0..symbols).fold(constant, add)
    }

    /// Values are chosen first, and then bounds that they keep to, often with no room to spare.
    #[test]
    fn bounds_hold_in_random_systems() {
        let mut proven = 0;
        for seed in 0..2000 {
            let dice = &mut Dice::new(seed);
            let mut solver = Solver::default();
            let values: Vec<_> = (0..4).map(|_| dice.below(21) as i128 - 10).collect();
            for (older, value) in values.iter().enumerate() {
                let [lowest, highest] = [-1, 1].map(|side| {
                    let sum = random_sum(dice, older);
                    let shift = value - evaluate(&sum, &values) + side * dice.below(2) as i128;
                    sum.plus(shift).filter(|_| dice.below(8) > 0)
                });
                solver.fresh(Bounds { lowest, highest });
            }
            let (left, right) = (random_sum(dice, 4), random_sum(dice, 4));
            let value = evaluate(&left, &values);
            let kept = dice.below(5);
            if let Some(highest) = solver.highest(&left, kept) {
                assert!(value <= evaluate(&highest, &values[..kept]), "seed {seed}");
            }
            if solver.proves_at_most(&left, &right) {
                assert!(value <= evaluate(&right, &values), "seed {seed}");
                proven += 1;
            }
            let size = 1 + dice.below(8) as i128;
            let bytes = random_sum(dice, 0).add(size, &left).unwrap();
            let groups = evaluate(&bytes.divided(size).unwrap(), &values);
            let spare = groups * size - evaluate(&bytes, &values);
            assert!((0..size).contains(&spare), "seed {seed}");
        }
        assert!(proven > 200, "{proven}");
    }
}
