/// What each kind of mistake costs. Whole numbers keep a column problem's weights whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Costs {
    pub missed: u64,
    pub false_one: u64,
}

/// The smaller term of a weight's fraction is at most this.
const MAX_DENOMINATOR: u64 = 1000;

impl Costs {
    /// The cost is the count of errors.
    pub const EQUAL: Self = Self { missed: 1, false_one: 1 };

    /// A missed one costs `weight` times a false one.
    pub fn weighing(weight: f64) -> Self {
        match weight >= 1.0 {
            true => Self::nearest(weight, u64::MAX, MAX_DENOMINATOR),
            false => Self::nearest(weight, MAX_DENOMINATOR, u64::MAX),
        }
    }

    /// One false one costs more than missing all of `ones`.
    pub fn forbidding_false_ones(ones: u64) -> Self {
        Self { missed: 1, false_one: ones + 1 }
    }

    /// The nearest costs with which no sum over these cells overflows a column problem's `i32`.
    pub fn narrowed(self, ones: u64, zeros: u64) -> Self {
        let [most_missed, most_false] = [ones, zeros].map(|cells| (i32::MAX as u64 / cells.max(1)).max(1));
        if self.missed <= most_missed && self.false_one <= most_false {
            return self;
        }
        Self::nearest(self.missed as f64 / self.false_one as f64, most_missed, most_false)
    }

    /// For costs that are [`narrowed`](Self::narrowed): that of a missed one, and of a false one.
    pub fn as_i32(self) -> [i32; 2] {
        [self.missed as i32, self.false_one as i32]
    }

    /// What covering these cells adds to the cost. Only the outcome is sure to fit, so the steps wrap.
    #[inline(always)]
    pub fn net(self, known: i32, ones: i32) -> i32 {
        let [missed, false_one] = self.as_i32();
        (known - ones).wrapping_mul(false_one).wrapping_sub(ones.wrapping_mul(missed))
    }

    /// What covering these cells saves, at any size.
    #[inline]
    pub fn gain(self, known: u64, ones: u64) -> f64 {
        self.missed as f64 * ones as f64 - self.false_one as f64 * (known - ones) as f64
    }

    /// The last convergent of `ratio`'s continued fraction whose terms are within bounds.
    fn nearest(ratio: f64, most_missed: u64, most_false: u64) -> Self {
        if ratio < 1.0 {
            let inverse = Self::nearest(1.0 / ratio, most_false, most_missed);
            return Self { missed: inverse.false_one, false_one: inverse.missed };
        }
        if ratio >= most_missed as f64 {
            return Self { missed: most_missed, false_one: 1 };
        }
        let (mut before, mut best) =
            (Self { missed: 1, false_one: 0 }, Self { missed: ratio as u64, false_one: 1 });
        let mut rest = ratio.fract();
        while rest > 0.0 {
            let term =
                |last: u64, earlier: u64| ((1.0 / rest) as u64).saturating_mul(last).saturating_add(earlier);
            let next = Self {
                missed: term(best.missed, before.missed),
                false_one: term(best.false_one, before.false_one),
            };
            if next.missed > most_missed || next.false_one > most_false {
                break;
            }
            (before, best, rest) = (best, next, (1.0 / rest).fract());
        }
        best
    }
}
