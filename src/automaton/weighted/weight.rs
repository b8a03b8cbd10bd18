//! A weight in fixed point, so that a sum is exact and does not depend on the order of its terms.

use std::fmt;
use std::ops::{Add, AddAssign, Neg, Sub};
use std::str::FromStr;

use crate::automaton::limits::{self, Halt};

/// The decimal places that are kept: as many as HFST prints.
const PLACES: usize = 6;
const UNIT: i64 = 10i64.pow(PLACES as u32);
/// The largest magnitude, in units. The sum of two such weights still fits in 64 bits.
const LIMIT: i64 = 1_000_000_000_000 * UNIT;

/// A cost: less is better. It counts millionths, up to 10¹² either side of zero.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Weight(i64);

/// Why some text or number is not a weight.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadWeight {
    /// It does not spell a number, or it spells NaN.
    #[error("expected a weight, such as 2 or -0.5, found `{0}`")]
    NotANumber(String),
    /// It is infinite, or too far from zero.
    #[error("the weight {0} is out of range: weights lie between -1e12 and 1e12")]
    OutOfRange(String),
}

impl Weight {
    /// The weight of whatever is unweighted.
    pub const ZERO: Weight = Weight(0);
    /// Marks a table entry that holds no weight. It is greater than every weight.
    pub(super) const NONE: Weight = Weight(i64::MAX);

    /// A whole number.
    #[cfg(test)]
    pub const fn whole(number: i32) -> Weight {
        Weight(number as i64 * UNIT)
    }

    /// A count of anything, such as edits. One past the range gives half of the largest weight.
    #[inline]
    pub fn of_count(count: u64) -> Weight {
        Weight(count.min((LIMIT / UNIT / 2) as u64) as i64 * UNIT)
    }

    /// The nearest weight.
    pub fn from_f64(number: f64) -> Result<Weight, BadWeight> {
        let units = (number * UNIT as f64).round();
        if number.is_nan() {
            Err(BadWeight::NotANumber(number.to_string()))
        } else if units.abs() > LIMIT as f64 {
            Err(BadWeight::OutOfRange(format!("{number:e}")))
        } else {
            Ok(Weight(units as i64))
        }
    }

    /// The weight with the fewest decimal places that a file would store as `number`, so that
    /// 1000.1 comes back as it was saved and not as 1000.099976.
    #[inline]
    pub fn from_f32(number: f32) -> Result<Weight, BadWeight> {
        /// Below this a file's numbers are less than a millionth apart, so rounding is enough.
        const FINE_GRAINED: f32 = 16.0;
        let exact = f64::from(number);
        if number.abs() < FINE_GRAINED {
            return Ok(Weight(
                (exact * UNIT as f64 + 0.5f64.copysign(exact)) as i64,
            ));
        }
        let shortest = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5]
            .into_iter()
            .map(|scale| (exact * scale).round() / scale)
            .find(|&rounded| rounded as f32 == number);
        Weight::from_f64(shortest.unwrap_or(exact))
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / UNIT as f64
    }

    /// The nearest number that HFST's and OpenFst's files can hold.
    pub fn to_f32(self) -> f32 {
        self.to_f64() as f32
    }

    /// As text: rounded to this many decimal places, or else exact.
    pub fn spelled(self, places: Option<usize>) -> String {
        /// More zeros than this help nobody, and a format's precision has only 16 bits.
        const MOST_PLACES: usize = 32;
        match places {
            Some(places) => format!("{self:.*}", places.min(MOST_PLACES)),
            None => self.to_string(),
        }
    }

    /// `self`, unless it is [`Weight::NONE`].
    #[inline]
    pub(super) fn if_some(self) -> Option<Weight> {
        (self != Weight::NONE).then_some(self)
    }

    /// The number of millionths, for hashing.
    #[inline]
    pub(super) fn bits(self) -> u64 {
        self.0 as u64
    }
}

impl Add for Weight {
    type Output = Weight;

    #[inline]
    fn add(self, other: Weight) -> Weight {
        let sum = self.0 + other.0;
        if sum.abs() > LIMIT {
            limits::halt(Halt::WeightOverflow);
        }
        Weight(sum)
    }
}

impl AddAssign for Weight {
    #[inline]
    fn add_assign(&mut self, other: Weight) {
        *self = *self + other;
    }
}

impl Neg for Weight {
    type Output = Weight;

    #[inline]
    fn neg(self) -> Weight {
        Weight(-self.0)
    }
}

impl Sub for Weight {
    type Output = Weight;

    #[inline]
    fn sub(self, other: Weight) -> Weight {
        self + -other
    }
}

impl FromStr for Weight {
    type Err = BadWeight;

    /// Also takes the decimal comma that HFST writes in some locales.
    fn from_str(text: &str) -> Result<Weight, BadWeight> {
        let text = text.trim();
        let number = text
            .parse::<f64>()
            .or_else(|_| text.replacen(',', ".", 1).parse())
            .map_err(|_| BadWeight::NotANumber(text.into()))?;
        Weight::from_f64(number).map_err(|fault| match fault {
            BadWeight::NotANumber(_) => BadWeight::NotANumber(text.into()),
            BadWeight::OutOfRange(_) => BadWeight::OutOfRange(text.into()),
        })
    }
}

impl fmt::Display for Weight {
    /// With a precision, that many decimal places, and a half rounds away from zero. Without one,
    /// as many as it takes to be exact.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exact = (0..PLACES).find(|places| self.0 % 10i64.pow((PLACES - places) as u32) == 0);
        let wanted = out.precision().or(exact).unwrap_or(PLACES);
        let places = wanted.min(PLACES);
        let step = 10i64.pow((PLACES - places) as u32);
        let rounded = (self.0.abs() + step / 2) / step;
        let sign = if self.0 < 0 && rounded != 0 { "-" } else { "" };
        let (whole, fraction) = (rounded / (UNIT / step), rounded % (UNIT / step));
        write!(out, "{sign}{whole}")?;
        if wanted > 0 {
            write!(out, ".{fraction:0places$}")?;
        }
        (places..wanted).try_for_each(|_| out.write_str("0"))
    }
}

impl fmt::Debug for Weight {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self}")
    }
}
