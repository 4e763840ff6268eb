//! The generator reaches what it claims to, so that agreeing on its terms means something.

use std::collections::{BTreeMap, HashSet};
use welltyped::op::Op;
use welltyped::{
    Node, Over, PatNode, PlaceStep, Shape, SomePat, SomePrim, SomeRep, SomeTerm, Term,
};
use welltyped_tests::generate::{Feature, Options, for_each_case, for_each_closed_case, host};

#[derive(Default)]
struct Census {
    forms: BTreeMap<&'static str, usize>,
    prims: HashSet<SomePrim>,
    seen: HashSet<usize>,
}

impl Census {
    fn count(&mut self, form: &'static str, occurs: bool) {
        *self.forms.entry(form).or_default() += usize::from(occurs);
    }

    fn root<G>(&mut self, term: &SomeTerm<G>) {
        self.seen.clear();
        term.open(|term| self.term(term));
    }

    fn term<G, T>(&mut self, term: &Term<G, T>) {
        let again = !self.seen.insert(term.id());
        self.count("shared subterm", again && term.size() > 1);
        self.rep(term.rep());
        term.open(|node| {
            self.node(node, term.rep());
            node.for_each_child(|child, _| child.open(|child| self.term(child)));
        });
    }

    fn rep(&mut self, rep: &SomeRep) {
        self.count("String", matches!(rep.shape(), Shape::String));
        self.count("Vec", matches!(rep.shape(), Shape::Vec(_)));
        self.count("Ref", matches!(rep.shape(), Shape::Ref(_)));
        self.count("Either", matches!(rep.shape(), Shape::Either(..)));
        self.count("host type", matches!(rep.shape(), Shape::Data(_)));
    }

    fn node<G, T>(&mut self, node: &Node<'_, '_, G, T>, rep: &SomeRep) {
        let is_atom = rep.is_scalar() || *rep == SomeRep::STRING;
        let form = match node {
            Node::Lit(_) if is_atom => "literal",
            Node::Lit(_) => "constant with parts",
            Node::Var(_) => "variable",
            Node::Read(_) => "read",
            Node::If(..) => "if",
            Node::Call(..) => "call",
            Node::While(..) => "while",
            Node::Prim(prim, _) => {
                self.prims.insert(prim.clone().into());
                self.count("host call", prim.op() == Op::Host);
                "primitive"
            }
            Node::Let(pat, ..) => {
                self.pattern(pat.as_some());
                self.count("refutable let", pat.is_refutable());
                "let"
            }
            Node::Match(_, arms) => {
                for arm in arms {
                    arm.open(|pat, guard, _| {
                        self.pattern(pat.as_some());
                        self.count("guard", guard.is_some());
                    });
                }
                "match"
            }
            Node::Lambda(lambda) => {
                self.count("capture", !lambda.captures().is_empty());
                "closure"
            }
            Node::Rec(functions, _) => {
                self.count("capturing item", !functions.captures().is_empty());
                self.count("several items", functions.lambdas().len() > 1);
                "items"
            }
            Node::Assign(_, place, prim, _) => {
                self.prims.insert(prim.clone().into());
                for step in place.steps() {
                    self.count("field update", matches!(step, PlaceStep::Field(_)));
                    self.count("element update", matches!(step, PlaceStep::Index(_)));
                }
                self.count("nested update", place.steps().len() > 1);
                "assignment"
            }
            Node::For(_, _, Over::Range(..), _) => "for ..",
            Node::For(_, _, Over::RangeInclusive(..), _) => "for ..=",
            Node::For(_, _, Over::Elements(_), _) => "for elements",
            _ => return,
        };
        self.count(form, true);
    }

    fn pattern(&mut self, pat: &SomePat) {
        let (form, parts) = pat.open::<(), _>(|pat| {
            let binds = pat.extension().binders() > 0;
            pat.open(|node| match node {
                PatNode::Wild(_) => ("_", vec![]),
                PatNode::Bind(..) => ("name", vec![]),
                PatNode::BindMut(..) => ("mut name", vec![]),
                PatNode::Int(.., low, high) if low == high => ("integer pattern", vec![]),
                PatNode::Int(..) => ("range pattern", vec![]),
                PatNode::Float(..) => ("float pattern", vec![]),
                PatNode::Bool(..) => ("bool pattern", vec![]),
                PatNode::Text(..) => ("string pattern", vec![]),
                PatNode::Variant(_, fields) => ("variant pattern", fields.parts().to_vec()),
                PatNode::Or(a, b) if binds => {
                    ("| that binds", vec![a.clone().into(), b.clone().into()])
                }
                PatNode::Or(a, b) => ("|", vec![a.clone().into(), b.clone().into()]),
                PatNode::Both(a, b) => ("@", vec![a.clone().into(), b.clone().into()]),
                _ => unreachable!("the census knows every pattern"),
            })
        });
        self.count(form, true);
        parts.iter().for_each(|part| self.pattern(part));
    }
}

#[rustfmt::skip]
const FORMS: &[&str] = &[
    "literal", "constant with parts", "variable", "read", "primitive", "host call", "if", "let",
    "refutable let", "match", "guard", "closure", "capture", "call", "items", "several items",
    "capturing item", "assignment", "field update", "element update", "nested update", "while",
    "for ..", "for ..=", "for elements", "shared subterm", "_", "name", "mut name", "integer pattern",
    "range pattern", "float pattern", "bool pattern", "string pattern", "variant pattern", "|",
    "| that binds", "@", "String", "Vec", "Ref", "Either", "host type",
    "effects", "escaping function",
];

#[test]
fn every_form_primitive_and_fault_occurs() {
    let (mut census, mut faults, mut results) = (Census::default(), HashSet::new(), HashSet::new());
    let (mut cases, mut values) = (0, 0);
    for_each_case(&Options::all(), crate::SEEDS, |case| {
        census.root(&case.term);
        census.count("effects", !case.expected.trace.is_empty());
        census.count("escaping function", !case.expected.afterwards.is_empty());
        cases += 1;
        values += usize::from(case.expected.result.is_ok());
        match &case.expected.result {
            Ok(value) => _ = results.insert(value.clone()),
            Err((kind, _)) => _ = faults.insert(kind.to_string()),
        }
    });
    let rare = FORMS
        .iter()
        .filter(|form| census.forms.get(*form).is_none_or(|count| *count < 5));
    assert_eq!(rare.collect::<Vec<_>>(), [&""; 0]);
    for kind in ["overflow", "divide-by-zero", "index", "match", "host"] {
        assert!(faults.contains(kind), "no case faults with `{kind}`");
    }
    assert!(
        (75..97).contains(&(values * 100 / cases)),
        "{values} of {cases} give a value"
    );
    assert!(
        results.len() > cases / 4,
        "only {} different values",
        results.len()
    );

    // A generic primitive counts at any type.
    let generic = SomePrim::builtins(&SomeRep::UNIT);
    let fixed = SomePrim::builtins(&SomeRep::option(SomeRep::UNIT));
    let library = host::library();
    let occurs = |wanted: &&SomePrim| match fixed.contains(wanted) {
        true => census.prims.contains(wanted),
        false => {
            (census.prims.iter()).any(|it| (it.op(), it.name()) == (wanted.op(), wanted.name()))
        }
    };
    let missing: Vec<_> = generic
        .iter()
        .chain(library.functions())
        .filter(|it| !occurs(it))
        .collect();
    assert!(missing.is_empty(), "never generated: {missing:#?}");
}

#[test]
fn features_can_be_left_out() {
    use Feature::*;
    let gone: [(&[Feature], &[&str]); 4] = [
        (
            &[Strings, Cells, Loops],
            &["String", "Ref", "while", "for ..", "for elements"],
        ),
        (
            &[Vectors, Mutation, HostTypes],
            &["Vec", "read", "assignment", "mut name", "host type"],
        ),
        (
            &[Closures, Items, HostCalls],
            &["closure", "call", "items", "host call"],
        ),
        (
            &[Unwritable, PartialMatches],
            &["constant with parts", "refutable let"],
        ),
    ];
    for (features, forms) in gone {
        let mut census = Census::default();
        for_each_closed_case(&Options::all().without(features), 0..60, |case| {
            census.root(&case.term)
        });
        for form in forms {
            assert_eq!(
                census.forms.get(form).unwrap_or(&0),
                &0,
                "`{form}` without {features:?}"
            );
        }
    }
}

#[test]
fn a_seed_decides_the_case() {
    let outcomes = || {
        let mut outcomes = Vec::new();
        for_each_closed_case(&Options::all(), 0..20, |case| {
            outcomes.push(case.expected.clone());
        });
        outcomes
    };
    assert_eq!(outcomes(), outcomes());
}
