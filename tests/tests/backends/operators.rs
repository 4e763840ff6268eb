//! Every scalar operator on awkward operands. Compilers pick their code by where an operand comes
//! from and where the result goes, so each is tried in every such shape.

use crate::reference;
use welltyped::op::Op;
use welltyped::{
    Atom, Backend, Binder, Binders, HNil, Scope, Shape, SomeArm, SomePat, SomePrim, SomeProgram,
    SomeRep, SomeTerm, SomeValue, build, pat,
};
use welltyped_tests::generate::{AWKWARD_FLOATS, AWKWARD_INTS};

#[derive(Clone, Copy, PartialEq, Debug)]
enum Operand {
    Constant,
    Variable,
    Subtree,
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Use {
    Value,
    Condition,
    Update,
}

fn awkward(rep: &SomeRep) -> Vec<(Atom<'static>, SomeValue)> {
    match rep.shape() {
        Shape::Int => AWKWARD_INTS
            .iter()
            .map(|it| (Atom::Int(*it), SomeValue::new(*it)))
            .collect(),
        Shape::Float => AWKWARD_FLOATS
            .iter()
            .map(|it| (Atom::Float(*it), SomeValue::new(*it)))
            .collect(),
        _ => [false, true]
            .map(|it| (Atom::Bool(it), SomeValue::new(it)))
            .into(),
    }
}

/// A computed term with the value of `variable`.
fn subtree<G>(variable: SomeTerm<G>) -> SomeTerm<G> {
    let name = match variable.rep().shape() {
        Shape::Float => "-",
        _ => "!",
    };
    let flip = SomePrim::builtin(name, &[variable.rep().clone()]).unwrap();
    SomeTerm::apply(&flip, SomeTerm::apply(&flip, [variable])).unwrap()
}

fn application<G>(prim: &SomePrim, operands: Vec<SomeTerm<G>>, usage: Use) -> Option<SomeTerm<G>> {
    let truth = |value: bool| build::lit(value).into();
    match usage {
        Use::Value => SomeTerm::apply(prim, operands),
        Use::Condition => SomeTerm::cond(
            &SomeTerm::apply(prim, operands)?,
            &truth(true),
            &truth(false),
        ),
        Use::Update => SomePat::bind("x", prim.result(), true).open(|pat| {
            let (target, operand) = (
                pat.binders().get(0)?,
                operands[1].weaken_by(pat.extension()),
            );
            let update = SomeTerm::update(target.place()?, prim, &operand)?;
            SomeTerm::let_(pat, &operands[0], &SomeTerm::seq(&update, &target.term()))
        }),
    }
}

/// Tries `prim` on each row of operands. One program serves all rows: its last variable says which
/// constants to use.
fn check(backend: Backend, prim: &SomePrim, shapes: &[Operand], usage: Use) {
    let columns: Vec<_> = prim.params().iter().map(awkward).collect();
    let mut rows: Vec<Vec<usize>> = match &columns[..] {
        [first, second] => (0..first.len())
            .flat_map(|a| (0..second.len()).map(move |b| vec![a, b]))
            .collect(),
        _ => (0..columns[0].len()).map(|a| vec![a]).collect(),
    };
    // The other shapes add ways to fetch operands, and no further arithmetic.
    if ![
        [Operand::Variable; 2],
        [Operand::Variable, Operand::Constant],
    ]
    .iter()
    .any(|it| it == shapes)
    {
        let stride = if rows.len() > 100 { 23 } else { 1 };
        rows = rows.into_iter().step_by(stride).collect();
    }
    let constants = |row: &[usize]| -> Vec<Option<usize>> {
        (row.iter().zip(shapes))
            .map(|(it, shape)| (*shape == Operand::Constant).then_some(*it))
            .collect()
    };
    let mut choices: Vec<_> = rows.iter().map(|row| constants(row)).collect();
    choices.sort();
    choices.dedup();

    let variables = prim
        .params()
        .iter()
        .chain([&SomeRep::INT])
        .map(|it| Binder::new("v", it.clone()));
    let program = Binders::<HNil, _>::declare(variables, |variables| {
        let variable = |position: usize| variables.get(position).unwrap().term();
        let arms = choices.iter().zip(0..).map(|(choice, number)| {
            let operands = choice
                .iter()
                .enumerate()
                .map(|(position, constant)| match constant {
                    Some(index) => SomeTerm::lit(&columns[position][*index].1),
                    None if shapes[position] == Operand::Subtree => subtree(variable(position)),
                    None => variable(position),
                });
            let body = application(prim, operands.collect(), usage).unwrap();
            SomeArm::new(&pat::int(number), None, &body).unwrap()
        });
        let term = SomeTerm::match_(prim.result(), &variable(shapes.len()), arms).unwrap();
        SomeProgram::new(&Scope::EMPTY.enter(variables), &term, backend).unwrap()
    });

    for row in rows {
        let (atoms, mut values): (Vec<_>, Vec<_>) = row
            .iter()
            .zip(&columns)
            .map(|(it, column)| column[*it].clone())
            .unzip();
        values.push(SomeValue::new(
            choices.binary_search(&constants(&row)).unwrap() as i64,
        ));
        values.reverse();
        let (found, wanted) = (program.call(&values), reference::apply(prim.name(), &atoms));
        let found = found
            .as_ref()
            .map(|it| it.as_atom().unwrap())
            .map_err(|it| it.kind());
        let agree = match (found, wanted) {
            (Ok(Atom::Float(a)), Ok(Atom::Float(b))) => {
                a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
            }
            _ => found == wanted,
        };
        assert!(
            agree,
            "{prim:?} on {atoms:?} as {shapes:?} for a {usage:?}: {found:?}, not {wanted:?}"
        );
    }
}

fn each_matches_its_reference(backend: Backend) {
    use Operand::{Constant, Subtree, Variable};
    let all = [Constant, Variable, Subtree];
    let prims = SomePrim::builtins(&SomeRep::UNIT);
    for prim in prims.iter().filter(|it| matches!(it.op(), Op::Scalar(_))) {
        let shapes: Vec<Vec<Operand>> = match prim.params().len() {
            1 => all.map(|it| vec![it]).into(),
            _ => all.iter().flat_map(|a| all.map(|b| vec![*a, b])).collect(),
        };
        for shapes in shapes {
            check(backend, prim, &shapes, Use::Value);
            if *prim.result() == SomeRep::BOOL {
                check(backend, prim, &shapes, Use::Condition);
            }
            if shapes.len() == 2 && shapes[0] == Subtree && *prim.result() == prim.params()[0] {
                check(backend, prim, &shapes, Use::Update);
            }
        }
    }
}

welltyped_tests::on_each_backend!(each_matches_its_reference);
