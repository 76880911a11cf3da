//! The algorithms for black boxes, by name.

use crate::InterpolationOptions;

/// The enumeration classes of the paper. Those that end in PP are probabilistic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Time polynomial in a bound on the output, which may be exponential.
    Exponential,
    /// Total time polynomial in the input and the output.
    TotalPP,
    /// Delay polynomial in the input and the outputs so far.
    IncP,
    /// The same, with randomness.
    IncPP,
    /// Delay polynomial in the input alone.
    DelayP,
    /// The same, with randomness.
    DelayPP,
}

/// An algorithm for black boxes. Each states its bounds, or names a function that does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`paper::incremental`](crate::paper::incremental).
    Incremental,
    /// [`paper::delay`](crate::paper::delay), in its parallel form if [`InterpolationOptions::threads`] is above 1.
    Delay,
    /// [`paper::one_call`](crate::paper::one_call); over ℚ only.
    OneCall,
    /// [`paper::monotone`](crate::paper::monotone); over ℚ only.
    Monotone,
    /// [`paper::monotone_incremental`](crate::paper::monotone_incremental); over ℚ only.
    MonotoneIncremental,
    /// [`paper::degree_two`](crate::paper::degree_two).
    DegreeTwo,
    /// [`sparse::ben_or_tiwari`](crate::sparse::ben_or_tiwari).
    BenOrTiwari,
    /// [`sparse::ben_or_tiwari_deterministic`](crate::sparse::ben_or_tiwari_deterministic); over ℚ only.
    BenOrTiwariDeterministic,
    /// [`sparse::zippel`](crate::sparse::zippel).
    Zippel,
    /// [`sparse::klivans_spielman`](crate::sparse::klivans_spielman).
    KlivansSpielman,
    /// Algorithm 3 with merging, for a multilinear box: the [fast engine](crate::engine) without a matrix.
    ///
    /// Each distinct subproblem below l taken variables costs at most 2(l + 1) calls in a large field, so a
    /// polynomial with structure takes far fewer calls than it has terms. Between two terms it solves at most
    /// n subproblems. Over ℚ that is repeated for every 62 bits of the longest coefficient, after the first 33.
    /// A run that the visitor stops is checked too.
    Diagram,
    /// Cyclic projections, for any box whose calls are cheap: about 3 calls for each term, and 1.5 more for every 50 bits
    /// of its exponents after the first. Its own time is a fraction of a microsecond for each term.
    ///
    /// A finite field must be that of a prime below 2⁶² with p ≡ 1 modulo 2²⁰, and modulo more than the number of
    /// terms. In any other, and if exponents differ only by multiples of a high power of two,
    /// [`BenOrTiwari`](Self::BenOrTiwari) takes over.
    Projections,
}

impl Algorithm {
    /// The algorithm with the fewest calls, or if the first terms are wanted early the one with the shortest
    /// delay that the bounds in `options` allow. An [`Interpolator`](crate::Interpolator) also looks at the box.
    pub fn auto(options: &InterpolationOptions, streaming: bool) -> Self {
        match options.each_degree() {
            _ if !streaming => Self::BenOrTiwari,
            Some(0 | 1) => Self::Delay,
            _ => Self::KlivansSpielman,
        }
    }

    /// The name by which it is asked for. Both forms of Ben-Or/Tiwari have the same.
    pub(crate) fn name(self) -> &'static str {
        self.described().0
    }

    pub(crate) fn summary(self) -> &'static str {
        self.described().1
    }

    fn described(self) -> (&'static str, &'static str) {
        match self {
            Self::Diagram => {
                ("diagram", "Algorithm 3 with merging: multilinear, often far fewer calls than terms")
            }
            Self::Delay => ("delay", "Algorithm 3: multilinear, polynomial delay"),
            Self::OneCall => ("one-call", "Algorithm 3 with one call for each test"),
            Self::Monotone => ("monotone", "Algorithm 3 without randomness, for coefficients of one sign"),
            Self::Incremental => ("incremental", "Algorithm 2: distinct supports, incremental delay"),
            Self::MonotoneIncremental => {
                ("monotone-incremental", "Algorithm 2 without randomness, for coefficients of one sign")
            }
            Self::DegreeTwo => ("degree-two", "Algorithm 4: degree 2, incremental delay"),
            Self::BenOrTiwari | Self::BenOrTiwariDeterministic => (
                "ben-or-tiwari",
                "Any polynomial, with the fewest calls; deterministic over the rationals if the terms have a bound",
            ),
            Self::Projections => {
                ("projections", "Any polynomial, by cyclic projections: more calls, but little work besides")
            }
            Self::Zippel => ("zippel", "Any polynomial, one variable at a time"),
            Self::KlivansSpielman => ("klivans-spielman", "Any polynomial, incremental delay"),
        }
    }

    /// The algorithm among the [`methods`](crate::methods) that has this name.
    pub fn named(name: &str) -> Option<Self> {
        use Algorithm::*;
        let paper = [Diagram, Delay, OneCall, Monotone, Incremental, MonotoneIncremental, DegreeTwo];
        paper
            .into_iter()
            .chain([BenOrTiwari, Projections, Zippel, KlivansSpielman])
            .find(|algorithm| algorithm.name() == name)
    }

    /// Its class, for a box that takes polynomial time.
    pub fn class(self) -> Class {
        match self {
            Self::BenOrTiwariDeterministic => Class::Exponential,
            Self::BenOrTiwari | Self::Zippel | Self::Projections => Class::TotalPP,
            Self::Incremental | Self::DegreeTwo | Self::KlivansSpielman => Class::IncPP,
            Self::Delay | Self::OneCall | Self::Diagram => Class::DelayPP,
            Self::Monotone => Class::DelayP,
            Self::MonotoneIncremental => Class::IncP,
        }
    }

    /// Whether it needs the order of ℚ, and so works in no finite field.
    pub fn needs_rationals(self) -> bool {
        matches!(
            self,
            Self::OneCall | Self::Monotone | Self::MonotoneIncremental | Self::BenOrTiwariDeterministic
        )
    }
}
