//! Feature bundles and matrices, as bit vectors of any length.
//!
//! A feature is a number. Both types drop trailing chunks that are all zero, so two bundles with the
//! same values compare equal however many features were declared in between.

use smallvec::SmallVec;

const CHUNK: usize = u64::BITS as usize;

/// What a segment says about one feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// `+f`.
    Plus,
    /// `-f`.
    Minus,
    /// `0f`: no value.
    Unset,
}

impl Value {
    /// Every value, in the order of their numbers.
    pub const ALL: [Value; 3] = [Value::Plus, Value::Minus, Value::Unset];

    /// The value that `sign` spells.
    pub fn from_sign(sign: &str) -> Option<Value> {
        Value::ALL.into_iter().find(|value| value.sign() == sign)
    }

    /// `+`, `-` or `0`.
    pub fn sign(self) -> &'static str {
        ["+", "-", "0"][self as usize]
    }
}

/// A consistent set of valued features.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bundle(SmallVec<[[u64; 2]; 1]>);

impl FromIterator<(usize, Value)> for Bundle {
    fn from_iter<I: IntoIterator<Item = (usize, Value)>>(values: I) -> Bundle {
        let mut chunks: SmallVec<[[u64; 2]; 1]> = SmallVec::new();
        for (feature, value) in values {
            if value != Value::Unset {
                chunks.resize(chunks.len().max(feature / CHUNK + 1), [0; 2]);
                chunks[feature / CHUNK][value as usize] |= 1 << (feature % CHUNK);
            }
        }
        Bundle(chunks)
    }
}

impl Bundle {
    /// The bundle in which each of the first `count` features has `value`.
    pub fn uniform(value: Value, count: usize) -> Bundle {
        (0..count).map(|feature| (feature, value)).collect()
    }

    fn from_chunks(length: usize, chunk: impl Fn(usize) -> [u64; 2]) -> Bundle {
        let mut chunks: SmallVec<[[u64; 2]; 1]> = (0..length).map(chunk).collect();
        while chunks.last() == Some(&[0; 2]) {
            chunks.pop();
        }
        Bundle(chunks)
    }

    /// For each value, the features of one chunk that have it.
    fn holders(&self, chunk: usize) -> [u64; 3] {
        let [plus, minus] = self.0.get(chunk).copied().unwrap_or_default();
        [plus, minus, !(plus | minus)]
    }

    fn combine(&self, other: &Bundle, with: impl Fn([u64; 3], [u64; 3]) -> [u64; 2]) -> Bundle {
        Bundle::from_chunks(self.0.len().max(other.0.len()), |chunk| {
            with(self.holders(chunk), other.holders(chunk))
        })
    }

    /// The value of one feature.
    pub fn value(&self, feature: usize) -> Value {
        let holders = self.holders(feature / CHUNK);
        let holds = |value: &Value| holders[*value as usize] >> (feature % CHUNK) & 1 == 1;
        Value::ALL.into_iter().find(holds).unwrap_or(Value::Unset)
    }

    /// How far apart two bundles are: 2 for each opposite value, and 1 for each that only one has.
    pub fn distance(&self, other: &Bundle) -> u32 {
        let differences = (0..self.0.len().max(other.0.len())).map(|chunk| {
            let (own, other) = (self.holders(chunk), other.holders(chunk));
            (own[0] ^ other[0]).count_ones() + (own[1] ^ other[1]).count_ones()
        });
        differences.sum()
    }

    /// `A \ B`: the valued features that `other` lacks.
    pub fn subtract(&self, other: &Bundle) -> Bundle {
        self.combine(other, |[plus, minus, _], other| {
            [plus & !other[0], minus & !other[1]]
        })
    }

    /// `A ⊔ B`: this bundle, and `other` where this one has no value.
    pub fn unify(&self, other: &Bundle) -> Bundle {
        self.combine(other, |[plus, minus, unset], other| {
            [plus | unset & other[0], minus | unset & other[1]]
        })
    }

    /// The values of those features that have some value in `features`.
    pub fn project(&self, features: &Bundle) -> Bundle {
        self.combine(features, |[plus, minus, _], [_, _, dropped]| {
            [plus & !dropped, minus & !dropped]
        })
    }
}

/// A set of bundles that restricts each feature by itself: for each value, the features that may
/// not have it. A written matrix leaves a feature one value or all three; the parser also uses two.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Matrix(SmallVec<[[u64; 3]; 1]>);

impl FromIterator<(usize, Value)> for Matrix {
    fn from_iter<I: IntoIterator<Item = (usize, Value)>>(values: I) -> Matrix {
        let mut chunks: SmallVec<[[u64; 3]; 1]> = SmallVec::new();
        for (feature, value) in values {
            chunks.resize(chunks.len().max(feature / CHUNK + 1), [0; 3]);
            for other in Value::ALL.into_iter().filter(|&other| other != value) {
                chunks[feature / CHUNK][other as usize] |= 1 << (feature % CHUNK);
            }
        }
        Matrix(chunks)
    }
}

impl Matrix {
    /// The matrix that fixes at least the first `count` features to their values in `bundle`.
    pub fn of(bundle: &Bundle, count: usize) -> Matrix {
        Matrix::from_chunks(count.div_ceil(CHUNK), |chunk| {
            bundle.holders(chunk).map(|holders| !holders)
        })
    }

    /// The values of `new` for the features in which it differs from `old`.
    pub fn of_changes(old: &Bundle, new: &Bundle) -> Matrix {
        Matrix::from_chunks(old.0.len().max(new.0.len()), |chunk| {
            let (old, new) = (old.holders(chunk), new.holders(chunk));
            let changed = (old[0] ^ new[0]) | (old[1] ^ new[1]);
            new.map(|holders| changed & !holders)
        })
    }

    /// The matrix in which each of the first `count` features has one of its `values`.
    pub fn allowing(count: usize, values: impl Fn(usize) -> Vec<Value>) -> Matrix {
        Matrix::from_chunks(count.div_ceil(CHUNK), |chunk| {
            let mut barred = [0; 3];
            for feature in chunk * CHUNK..count.min((chunk + 1) * CHUNK) {
                let allowed = values(feature);
                for value in Value::ALL
                    .into_iter()
                    .filter(|value| !allowed.contains(value))
                {
                    barred[value as usize] |= 1 << (feature % CHUNK);
                }
            }
            barred
        })
    }

    fn from_chunks(length: usize, chunk: impl Fn(usize) -> [u64; 3]) -> Matrix {
        let mut chunks: SmallVec<[[u64; 3]; 1]> = (0..length).map(chunk).collect();
        while chunks.last() == Some(&[0; 3]) {
            chunks.pop();
        }
        Matrix(chunks)
    }

    fn barred(&self, chunk: usize) -> [u64; 3] {
        self.0.get(chunk).copied().unwrap_or_default()
    }

    fn combine(&self, other: &Matrix, with: impl Fn(u64, u64) -> u64) -> Matrix {
        Matrix::from_chunks(self.0.len().max(other.0.len()), |chunk| {
            let (own, other) = (self.barred(chunk), other.barred(chunk));
            [0, 1, 2].map(|value| with(own[value], other[value]))
        })
    }

    /// The features of one chunk for which the two matrices have no value in common.
    fn clashes(&self, other: &Matrix, chunk: usize) -> u64 {
        let (own, other) = (self.barred(chunk), other.barred(chunk));
        (own[0] | other[0]) & (own[1] | other[1]) & (own[2] | other[2])
    }

    /// Whether `bundle` is a member.
    pub fn matches(&self, bundle: &Bundle) -> bool {
        self.0.iter().enumerate().all(|(chunk, barred)| {
            let holders = bundle.holders(chunk);
            barred[0] & holders[0] | barred[1] & holders[1] | barred[2] & holders[2] == 0
        })
    }

    /// Whether the feature may have this value.
    pub fn allows(&self, feature: usize, value: Value) -> bool {
        self.barred(feature / CHUNK)[value as usize] >> (feature % CHUNK) & 1 == 0
    }

    /// Whether the matrix says anything about the feature.
    pub fn mentions(&self, feature: usize) -> bool {
        !Value::ALL.iter().all(|&value| self.allows(feature, value))
    }

    /// Whether the two have a member in common.
    pub fn overlaps(&self, other: &Matrix) -> bool {
        (0..self.0.len().max(other.0.len())).all(|chunk| self.clashes(other, chunk) == 0)
    }

    /// The members of both, if there are any.
    pub fn meet(&self, other: &Matrix) -> Option<Matrix> {
        self.overlaps(other)
            .then(|| self.combine(other, |own, other| own | other))
    }

    /// The smallest matrix that holds the members of both.
    pub fn join(&self, other: &Matrix) -> Matrix {
        self.combine(other, |own, other| own & other)
    }

    /// Whether every member is one of `other`, given that there are members.
    pub fn implies(&self, other: &Matrix) -> bool {
        self.join(other) == *other
    }

    /// The members of this matrix with the values that the written matrix `change` gives.
    pub fn imposing(&self, change: &Matrix) -> Matrix {
        Matrix::from_chunks(self.0.len().max(change.0.len()), |chunk| {
            let (own, barred) = (self.barred(chunk), change.barred(chunk));
            let given = barred[0] | barred[1] | barred[2];
            [0, 1, 2].map(|value| own[value] & !given | barred[value])
        })
    }

    /// `bundle` with the values that this written matrix gives, and its own for the rest.
    pub fn impose(&self, bundle: &Bundle) -> Bundle {
        Bundle::from_chunks(self.0.len().max(bundle.0.len()), |chunk| {
            let (barred, held) = (self.barred(chunk), bundle.holders(chunk));
            let given = barred[0] | barred[1] | barred[2];
            [0, 1].map(|value| held[value] & !given | given & !barred[value])
        })
    }
}

/// A change that treats each feature by itself: for each old value, the new ones that can result.
#[derive(Clone, Debug)]
pub struct Outcomes(pub [Matrix; 3]);

impl Outcomes {
    /// The bundles that can be changed into a member of `result`: Maxwell's uninstantiation.
    pub fn undo(&self, result: &Matrix) -> Matrix {
        Matrix::from_chunks(result.0.len(), |chunk| {
            [0, 1, 2].map(|value| self.0[value].clashes(result, chunk))
        })
    }
}
