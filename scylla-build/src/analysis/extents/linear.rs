//! The symbolic solver: sums of unknown integers, and what the bounds of those prove about them.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol(pub usize);

/// A constant plus multiples of symbols, in arithmetic that does not wrap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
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
        let whole = |(&symbol, &factor): (&Symbol, &i128)| {
            (factor.checked_rem(divisor)? == 0).then(|| (symbol, factor / divisor))
        };
        Some(Linear {
            terms: self.terms.iter().map(whole).collect::<Option<_>>()?,
            constant: self
                .constant
                .checked_add(divisor - 1)?
                .checked_div_euclid(divisor)?,
        })
    }

    /// False where a number is so large that it stands for a negative one, or scrambles a hash.
    pub fn is_small(&self) -> bool {
        self.terms
            .values()
            .chain([&self.constant])
            .all(|number| number.unsigned_abs() < 1 << 24)
    }

    pub fn substitute(&self, value: impl Fn(Symbol) -> Option<Linear>) -> Option<Linear> {
        (self.terms.iter()).try_fold(
            Linear::constant(self.constant),
            |sum, (&symbol, &factor)| sum.add(factor, &value(symbol)?),
        )
    }
}

/// Inclusive, and in terms of older symbols only.
#[derive(Clone, Debug, Default)]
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
        let mut sum = sum.clone();
        // Newest first, so that a counter's bound can cancel against the rest.
        while let Some((&symbol, &factor)) =
            sum.terms.last_key_value().filter(|(it, _)| it.0 >= kept)
        {
            sum.terms.remove(&symbol);
            let Bounds { lowest, highest } = &self.bounds[symbol.0];
            sum = sum.add(factor, if factor > 0 { highest } else { lowest }.as_ref()?)?;
        }
        Some(sum)
    }

    pub fn proves_at_most(&self, left: &Linear, right: &Linear) -> bool {
        let excess = left.add(-1, right).and_then(|it| self.highest(&it, 0));
        excess.is_some_and(|excess| excess.constant <= 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
}
