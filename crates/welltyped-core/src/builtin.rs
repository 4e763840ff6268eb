//! The table of built-in primitives: the scalar operations, and those on strings, vectors,
//! options and cells.

use crate::compare::compare;
use crate::kernel::{About, Context, InPlaceFn, MeaningFn, Row};
use crate::op::{Comparison, Notation, Op, ScalarOp};
use crate::{Effects, Fault, FaultKind, Prim, Ref, Rep, SomePrim, SomeRep, Type, Value};
use std::collections::HashMap;
use std::sync::LazyLock;

impl About {
    /// A primitive that has syntax of its own, such as a constructor.
    pub(crate) fn special(op: Op) -> Self {
        about(op, Notation::Special, "")
    }

    fn with(self, effects: Effects) -> Self {
        About { effects, ..self }
    }
}

fn about(op: Op, notation: Notation, name: &str) -> About {
    About {
        op,
        name: name.into(),
        notation,
        effects: Effects::NONE,
    }
}

fn method(name: &str) -> About {
    about(Op::Library, Notation::Method, name)
}

impl SomePrim {
    /// The built-in primitive with this name or symbol for these argument types.
    ///
    /// Besides operators and methods, there are `as i64`, `as f64`, `Ref::new`, `[]` for indexing,
    /// `[;]` for `vec![x; n]`, and `=` for plain assignment.
    pub fn builtin(name: &str, params: &[SomeRep]) -> Option<SomePrim> {
        let fits = |prim: &SomePrim| prim.params() == params;
        if let Some(found) = FIXED
            .get(name)
            .and_then(|named| named.iter().find(|prim| fits(prim)))
        {
            return Some(found.clone());
        }
        // Each generic primitive's type parameter is its first argument's type, or the part of that.
        let first = params.first()?;
        first
            .parts()
            .first()
            .into_iter()
            .chain([first])
            .find_map(|any| any.open(|any| generic(name, any)).filter(fits))
    }

    /// Every built-in primitive, with the generic ones at the type `any`.
    pub fn builtins(any: &SomeRep) -> Vec<SomePrim> {
        let generic = GENERIC
            .iter()
            .filter_map(|name| any.open(|any| generic(name, any)));
        fixed().into_iter().chain(generic).collect()
    }
}

static FIXED: LazyLock<HashMap<String, Vec<SomePrim>>> = LazyLock::new(|| {
    let mut by_name: HashMap<String, Vec<SomePrim>> = HashMap::new();
    fixed()
        .into_iter()
        .for_each(|prim| by_name.entry(prim.name().into()).or_default().push(prim));
    by_name
});

fn of<P: Type, T: Type>(about: About, meaning: MeaningFn<P, T>) -> SomePrim {
    Prim::built_in(about, Rep::of(), Rep::of(), meaning).into()
}

fn fixed() -> Vec<SomePrim> {
    let scalars = ScalarOp::ALL.iter().map(|&op| SomePrim::scalar(op));
    scalars.chain(numbers()).chain(strings()).collect()
}

fn numbers() -> Vec<SomePrim> {
    macro_rules! checked {
        ($($name:ident),*) => {[$(
            of::<(i64, i64), _>(method(stringify!($name)), |_, args, _| {
                let (a, b) = args.parts();
                Ok(Value::new(a.get().$name(b.get())))
            })
        ),*]};
    }
    macro_rules! clamp {
        ($($number:ty),*) => {[$(
            of::<($number, $number, $number), _>(method("clamp").with(Effects::FAULTS), |_, args, _| {
                let (value, low, high) = args.parts();
                match low.get() <= high.get() {
                    true => Ok(Value::new(value.get().clamp(low.get(), high.get()))),
                    false => Err(Fault::new(FaultKind::Overflow, "the bounds of `clamp` are not in order")),
                }
            })
        ),*]};
    }
    let checked = checked!(
        checked_add,
        checked_sub,
        checked_mul,
        checked_div,
        checked_rem
    );
    checked.into_iter().chain(clamp!(i64, f64)).collect()
}

fn strings() -> Vec<SomePrim> {
    type Two = (String, String);
    fn scan<'v>(args: &'v Row<Two>, cx: &mut Context<'_>) -> Result<(&'v str, &'v str), Fault> {
        let (a, b) = args.parts();
        cx.spend_on_bytes(a.as_str().len())
            .map(|()| (a.as_str(), b.as_str()))
    }
    macro_rules! tests {
        ($($name:ident),*) => {[$(
            of::<Two, _>(method(stringify!($name)), |_, args, cx| scan(args, cx).map(|(a, b)| Value::new(a.$name(b))))
        ),*]};
    }
    macro_rules! maps {
        ($($name:ident),*) => {[$(
            of::<(String,), _>(method(stringify!($name)), |_, args, cx| {
                let text = args.parts().0.as_str();
                cx.reserve(text.len())?;
                cx.spend_on_bytes(text.len()).map(|()| Value::new(String::from(text.$name())))
            })
        ),*]};
    }
    let append: InPlaceFn<String, String> = |text, more, cx| text.push_str(more.as_str(), cx);
    let appending = |about: About| Prim::in_place(about, &Rep::of(), &Rep::of(), append).into();
    let mut prims = vec![
        appending(about(Op::Library, Notation::Infix, "+")),
        appending(about(Op::Library, Notation::Mutator, "push_str")),
        of::<(String,), _>(about(Op::Len, Notation::Method, "len"), |_, args, _| {
            Ok(Value::new(args.parts().0.as_str().len() as i64))
        }),
        of::<(String,), _>(method("is_empty"), |_, args, _| {
            Ok(Value::new(args.parts().0.as_str().is_empty()))
        }),
    ];
    prims.extend(tests!(contains, starts_with, ends_with));
    prims.extend(maps!(to_lowercase, to_uppercase, trim));
    prims.extend(Comparison::ALL.map(|comparison| {
        of::<Two, _>(comparing(comparison), |prim, args, cx| {
            scan(args, cx).map(|(a, b)| Value::new(holds(prim, a.partial_cmp(b))))
        })
    }));
    prims
}

fn comparing(comparison: Comparison) -> About {
    about(
        Op::Compare(comparison),
        Notation::Infix,
        comparison.symbol(),
    )
}

fn holds(prim: &SomePrim, order: Option<std::cmp::Ordering>) -> bool {
    matches!(prim.op(), Op::Compare(comparison) if comparison.holds(order))
}

const GENERIC: &[&str] = &[
    "==",
    "!=",
    "<",
    "<=",
    ">",
    ">=",
    "=",
    "to_string",
    "[]",
    "[;]",
    "len",
    "is_empty",
    "contains",
    "push",
    "is_some",
    "is_none",
    "unwrap",
    "unwrap_or",
    "Ref::new",
    "get",
    "set",
];

fn generic<A>(name: &str, any: &Rep<A>) -> Option<SomePrim> {
    let contents = any.contents();
    let reading = Effects::ACTS.when(contents.cells);
    if let Some(comparison) = Comparison::ALL.into_iter().find(|it| it.symbol() == name) {
        let possible = !if comparison.needs_order() {
            contents.without_order
        } else {
            contents.without_equality
        };
        let prim = Prim::built_in(
            comparing(comparison).with(reading),
            any.pair(any),
            Rep::of(),
            |prim, args, cx| {
                let (a, b) = args.parts();
                Ok(Value::new(holds(
                    prim,
                    compare(a, b, prim.params_rep().first(), cx)?,
                )))
            },
        );
        return possible.then(|| prim.into());
    }
    Some(match name {
        "=" => Prim::in_place(
            about(Op::Replace, Notation::Special, name),
            any,
            any,
            |target, value, _| {
                *target = value.clone();
                Ok(())
            },
        )
        .into(),
        "to_string" => Prim::built_in(
            method(name).with(reading),
            any.single(),
            Rep::of(),
            |prim, args, cx| {
                crate::show::to_text(
                    &args.parts().0.clone().with_rep(prim.params_rep().first()),
                    cx,
                )
            },
        )
        .into(),
        _ => {
            return on_vectors(name, any)
                .or_else(|| on_options(name, any))
                .or_else(|| on_cells(name, any));
        }
    })
}

fn on_vectors<A>(name: &str, item: &Rep<A>) -> Option<SomePrim> {
    let int = Rep::<i64>::of;
    Some(match name {
        "[]" => {
            let about = about(Op::Index, Notation::Special, name).with(Effects::FAULTS);
            Prim::built_in(
                about,
                item.in_vec().pair(&int()),
                item.clone(),
                |_, args, _| {
                    let (vector, index) = args.parts();
                    let found = usize::try_from(index.get())
                        .ok()
                        .and_then(|index| vector.item(index));
                    found.ok_or_else(|| Fault::out_of_range(index.get(), vector.len()))
                },
            )
            .into()
        }
        "[;]" => {
            let about = about(Op::Fill, Notation::Special, name).with(Effects::FAULTS);
            Prim::built_in(about, item.pair(&int()), item.in_vec(), |prim, args, cx| {
                let (value, len) = (args.parts().0, args.parts().1.get());
                if len < 0 {
                    return Err(Fault::new(
                        FaultKind::Index,
                        format!("a vector cannot have {len} elements"),
                    ));
                }
                let len = usize::try_from(len).unwrap_or(usize::MAX);
                Value::from_fn(prim.result_rep().item(), len, cx, |_| value.clone())
            })
            .into()
        }
        "len" => Prim::built_in(
            about(Op::Len, Notation::Method, name),
            item.in_vec().single(),
            int(),
            |_, args, _| Ok(Value::new(args.parts().0.len() as i64)),
        )
        .into(),
        "is_empty" => Prim::built_in(
            method(name),
            item.in_vec().single(),
            Rep::of(),
            |_, args, _| Ok(Value::new(args.parts().0.len() == 0)),
        )
        .into(),
        "contains" if !item.contents().without_equality => {
            let about = method(name).with(Effects::ACTS.when(item.contents().cells));
            Prim::built_in(
                about,
                item.in_vec().pair(item),
                Rep::of(),
                |prim, args, cx| {
                    let (vector, wanted) = args.parts();
                    for found in (0..vector.len()).filter_map(|index| vector.item(index)) {
                        if compare(&found, wanted, prim.params_rep().first().item(), cx)?
                            .is_some_and(|it| it.is_eq())
                        {
                            return Ok(Value::new(true));
                        }
                    }
                    Ok(Value::new(false))
                },
            )
            .into()
        }
        "push" => Prim::in_place(
            about(Op::Push, Notation::Mutator, name),
            &item.in_vec(),
            item,
            Value::push,
        )
        .into(),
        _ => return None,
    })
}

fn on_options<A>(name: &str, item: &Rep<A>) -> Option<SomePrim> {
    let option = || item.in_option().single();
    Some(match name {
        "is_some" => Prim::built_in(method(name), option(), Rep::of(), |_, args, _| {
            Ok(Value::new(args.parts().0.as_option().is_some()))
        })
        .into(),
        "is_none" => Prim::built_in(method(name), option(), Rep::of(), |_, args, _| {
            Ok(Value::new(args.parts().0.as_option().is_none()))
        })
        .into(),
        "unwrap" => Prim::built_in(
            method(name).with(Effects::FAULTS),
            option(),
            item.clone(),
            |_, args, _| {
                args.parts()
                    .0
                    .as_option()
                    .cloned()
                    .ok_or_else(|| Fault::new(FaultKind::Match, "called `unwrap` on `None`"))
            },
        )
        .into(),
        "unwrap_or" => Prim::built_in(
            method(name),
            item.in_option().pair(item),
            item.clone(),
            |_, args, _| {
                let (option, fallback) = args.parts();
                Ok(option.as_option().unwrap_or(fallback).clone())
            },
        )
        .into(),
        _ => return None,
    })
}

fn on_cells<A>(name: &str, item: &Rep<A>) -> Option<SomePrim> {
    let acting = |notation: Notation| about(Op::Library, notation, name).with(Effects::ACTS);
    Some(match name {
        "Ref::new" => Prim::built_in(
            acting(Notation::Function),
            item.single(),
            item.in_cell(),
            |_, args, _| Ok(Value::<Ref<A>>::cell(args.parts().0.clone())),
        )
        .into(),
        "get" => Prim::built_in(
            acting(Notation::Method),
            item.in_cell().single(),
            item.clone(),
            |_, args, _| Ok(args.parts().0.load()),
        )
        .into(),
        "set" => Prim::built_in(
            acting(Notation::Method),
            item.in_cell().pair(item),
            Rep::of(),
            |_, args, _| {
                let (cell, content) = args.parts();
                cell.store(content.clone());
                Ok(Value::new(()))
            },
        )
        .into(),
        _ => return None,
    })
}
