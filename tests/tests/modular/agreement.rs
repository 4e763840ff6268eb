//! On random programs, the checker agrees with the bridge, and the evaluator with both the
//! printed text and the bridged term on each back end.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use welltyped::modular::{stock::*, *};
use welltyped::prelude::{Fault, HNil, Loader, hlist};
use welltyped::{Shape, SomeRep};
use welltyped_tests::backends;

struct Generator {
    random: TestRng,
    /// Few names, so that they often hide each other.
    scope: Vec<(&'static str, SomeRep)>,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    fn name(&mut self) -> &'static str {
        ["x", "y", "a_rather_long_name"][self.below(3)]
    }

    fn rep(&mut self) -> SomeRep {
        match self.below(7) {
            0 => SomeRep::BOOL,
            1 => SomeRep::UNIT,
            2 => SomeRep::cell(SomeRep::INT),
            3 => SomeRep::fun([SomeRep::INT], self.rep()),
            _ => SomeRep::INT,
        }
    }

    fn under(
        &mut self,
        name: &'static str,
        bound: &SomeRep,
        rep: &SomeRep,
        depth: u32,
    ) -> Tree<Basic> {
        self.scope.push((name, bound.clone()));
        let tree = self.tree(rep, depth);
        self.scope.pop();
        tree
    }

    /// A tree of type `rep`, except for a rare mistake.
    fn tree(&mut self, rep: &SomeRep, depth: u32) -> Tree<Basic> {
        let (name, other, less) = (self.name(), self.rep(), depth.saturating_sub(1));
        let bound = self.scope.iter().rfind(|it| it.0 == name);
        let fits = bound.is_some_and(|it| it.1 == *rep);
        match self.below(200) {
            0 => self.tree(&other, less),
            1 => Func::var(name),
            _ if fits && depth < 2 => Func::var(name),
            _ if depth == 0 => self.introduction(rep, 0),
            2..40 => Func::let_(
                name,
                self.tree(&other, less),
                self.under(name, &other, rep, less),
            ),
            40..60 => {
                let test = self.tree(&SomeRep::BOOL, less);
                Boolean::if_(test, self.tree(rep, less), self.tree(rep, less))
            }
            60..80 => {
                let function = SomeRep::fun([other.clone()], rep.clone());
                Func::call(self.tree(&function, less), self.tree(&other, less))
            }
            80..95 => State::get(self.tree(&SomeRep::cell(rep.clone()), less)),
            95..115 => State::seq(self.tree(&SomeRep::UNIT, less), self.tree(rep, less)),
            _ => self.introduction(rep, less),
        }
    }

    fn introduction(&mut self, rep: &SomeRep, depth: u32) -> Tree<Basic> {
        let (name, choice) = (self.name(), self.below(4));
        let mut int = || self.tree(&SomeRep::INT, depth);
        match (rep.shape(), depth) {
            (Shape::Int, 0) => Arith::num([0, 1, -7, 3, 12, 1 << 40][self.below(6)]),
            (Shape::Int, _) => {
                [Arith::add, Arith::sub, Arith::mul, Arith::div][choice](int(), int())
            }
            (Shape::Bool, 0) => Boolean::bool(choice < 2),
            (Shape::Bool, _) => [Boolean::equal, Boolean::less][choice % 2](int(), int()),
            (Shape::Ref(content), _) => State::cell(self.tree(content, depth)),
            (Shape::Fun([takes], gives), _) => {
                let body = self.under(name, takes, gives, depth);
                match choice {
                    // The parameter hides the function's own name, so the program ends.
                    0 => Func::recursive(name, name, takes.clone(), gives.clone(), body),
                    _ => Func::lambda(name, takes.clone(), body),
                }
            }
            (_, 0) => State::unit(),
            _ => {
                let content = int();
                State::set(self.tree(&SomeRep::cell(SomeRep::INT), 1), content)
            }
        }
    }
}

#[test]
fn the_analyses_agree() {
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut generator = Generator {
        random,
        scope: Vec::new(),
    };
    let (mut rejected, mut failed, mut succeeded) = (0, 0, 0);
    for _ in 0..300 {
        let tree = generator.tree(&SomeRep::INT, 4);
        let bridged = tree.fold(&mut Bridge::new());
        let rep = bridged.clone().map(|checked| checked.rep().clone());
        assert_eq!(rep, tree.check(), "{tree}");
        let Ok(term) = bridged.and_then(|checked| checked.to_term::<HNil, i64>()) else {
            rejected += 1;
            continue;
        };
        let expected = tree.eval().and_then(Values::expect::<i64>);
        *if expected.is_ok() {
            &mut succeeded
        } else {
            &mut failed
        } += 1;
        let expected = expected.map_err(|error| error.kind().to_string());
        let loaded = Loader::new().load::<i64>(tree.to_string());
        let loaded = loaded.unwrap_or_else(|error| panic!("{tree}: {error}"));
        let kind = |fault: Fault| fault.kind().to_string();
        assert_eq!(loaded.eval(hlist![]).map_err(kind), expected, "{tree}");
        for (name, backend) in backends::all() {
            let outcome = term.compile(backend).unwrap().call(hlist![]);
            assert_eq!(outcome.map_err(kind), expected, "{name}: {tree}");
        }
    }
    assert!(
        rejected > 15 && failed > 15 && succeeded > 100,
        "{rejected}, {failed}, {succeeded}"
    );
}
