//! Constants, and terms that build a value of a type from its parts.

use super::prims::{apply, int};
use super::{Feature, Generator, Site, host, typed};
use welltyped::{Either, Shape, SomePrim, SomeRep, SomeTerm, SomeValue};

/// Integers at which operations overflow, change method, or stop fitting an immediate operand.
pub const AWKWARD_INTS: &[i64] = &[
    0,
    1,
    -1,
    2,
    -2,
    3,
    -7,
    8,
    63,
    64,
    i32::MAX as i64,
    i32::MIN as i64,
    1 << 32,
    3_037_000_500,
    (1 << 53) + 1,
    i64::MAX,
    i64::MIN,
    i64::MIN + 1,
];

/// Floats at which operations round, saturate, or lose a sign.
pub const AWKWARD_FLOATS: &[f64] = &[
    0.0,
    -0.0,
    1.0,
    -1.0,
    2.0,
    0.5,
    -2.5,
    0.1,
    0.499_999_999_999_999_94,
    4_503_599_627_370_497.0,
    9_223_372_036_854_775_808.0,
    -1e19,
    5e-324,
    f64::MAX,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

const TEXTS: &[&str] = &["", "a", "ab", "b", " Ab ", "İß√", "\"\\\n{}"];

impl Generator {
    pub(super) fn integer(&mut self) -> i64 {
        match self.random.percent(8) {
            true => self.random.pick(AWKWARD_INTS),
            false => self.random.between(-3, 9),
        }
    }

    pub(super) fn float(&mut self) -> f64 {
        let awkward = self.random.pick(AWKWARD_FLOATS);
        match self.random.percent(20) && (awkward.is_finite() || self.has(Feature::NonFinite)) {
            true => awkward,
            false => self.random.between(-12, 30) as f64 / 4.0,
        }
    }

    pub(super) fn text(&mut self) -> &'static str {
        self.random.pick(TEXTS)
    }

    /// A literal, a constructor or a closure of the type `rep`.
    pub(super) fn introduction<G>(
        &mut self,
        site: &Site<G>,
        rep: &SomeRep,
        size: usize,
    ) -> SomeTerm<G> {
        if let Some(constant) = self.constant(rep) {
            return SomeTerm::lit(&constant);
        }
        match rep.shape() {
            Shape::Fun(params, result) => self.closure(site, params, result, size),
            Shape::Ref(item) => apply("Ref::new", [self.expression(site, item, size / 2)]),
            Shape::Vec(item) => {
                let len = self
                    .random
                    .weighted(&[(1, 0), (1, 1), (12, 2), (6, 3), (1, 6)]);
                let items = self.expressions(site, &vec![item.clone(); len], size);
                typed(SomeTerm::apply(&SomePrim::vec_of(item, len), items))
            }
            Shape::Data(data) if data.is_opaque() => {
                typed(SomeTerm::apply(&host::token(), [int(self.integer())]))
            }
            _ => {
                let variants = (0..rep.variant_count())
                    .map(|index| (index, typed(rep.variant_fields(index))))
                    .filter(|(_, fields)| size > 0 || !fields.contains(rep));
                let (index, fields) = typed(self.random.choose(variants));
                let fields = self.expressions(site, fields, size);
                typed(SomeTerm::construct(rep, index, fields))
            }
        }
    }

    fn constant(&mut self, rep: &SomeRep) -> Option<SomeValue> {
        Some(match rep.shape() {
            Shape::Int => SomeValue::new(self.integer()),
            Shape::Float => SomeValue::new(self.float()),
            Shape::Bool => SomeValue::new(self.random.percent(50)),
            Shape::String => SomeValue::new(self.text().to_owned()),
            _ if self.has(Feature::Unwritable) && self.random.percent(30) => {
                let mut constants = self.constants_with_parts().into_iter();
                return constants.find(|constant| constant.rep() == rep);
            }
            _ => return None,
        })
    }

    /// These keep their Rust form, which back ends read in other ways than what a program built.
    fn constants_with_parts(&mut self) -> Vec<SomeValue> {
        let (int, float, text) = (self.integer(), self.float(), self.text().to_owned());
        let mut constants = host::samples(int, float, &text);
        constants.extend([
            SomeValue::new(()),
            SomeValue::new((int, float)),
            SomeValue::new((int, 1_i64)),
            SomeValue::new(Some(int)),
            SomeValue::new(None::<f64>),
            SomeValue::new(Either::<i64, f64>::Right(float)),
            SomeValue::new(vec![int, 2, 3]),
            SomeValue::new(vec![float, 0.5]),
            SomeValue::new(vec![true, false]),
            SomeValue::new(vec![text, "b".to_owned()]),
        ]);
        constants
    }
}
