//! Entry points, items, closures and calls.

use super::patterns::declaration;
use super::{Holder, Variable, Writer, identifier};
use crate::kernel::{Functions, Lambda, Node, Scope, SomePat, SomeTerm, Term};
use crate::output::print::{Break, Document};
use crate::runtime::{Shape, SomeRep};

/// The item whose result the term at hand is, if it is that of one.
pub(super) type Tail<'t> = Option<&'t Running<'t>>;

pub(super) struct Running<'r> {
    name: &'r str,
    params: &'r [String],
}

impl Writer<'_> {
    pub fn entry_point<G>(&mut self, name: &str, scope: &Scope<G>, term: &SomeTerm<G>) {
        let inputs = scope.binders().map(|it| {
            let name = declaration(it, &self.declare(it));
            format!("{name}: {}", self.rust_type(&it.rep))
        });
        let inputs: Vec<_> = inputs.collect();
        self.variables.reverse();
        self.text(format_args!("pub fn {}", identifier(name)));
        self.list_of(("(", ")"), inputs);
        self.result_type(term.rep());
        self.braces(|out| {
            out.text("Ok(");
            term.open(|term| out.expression(term, None));
            out.text(")");
        });
    }

    fn result_type(&mut self, rep: &SomeRep) {
        let result = self.rust_type(rep);
        self.text(format_args!(" -> runtime::Result<{result}> "));
    }

    /// The place of a variable. An item has none, and is wrapped as a value.
    pub fn variable_place(&mut self, index: usize, rep: &SomeRep) {
        let Variable { holder, item } = self.variable(index).clone();
        let place = holder.map(|holder| holder.place);
        let (Some(item), Shape::Fun(params, _)) = (item, rep.shape()) else {
            return self.text(place.unwrap_or_default());
        };
        let mut args = Vec::from_iter(place.is_some().then(|| String::from("&shared")));
        args.extend((0..params.len()).map(|index| format!("args.{index}")));
        let (params, args) = (self.tuple_type(params), args.join(", "));
        let function = format!("runtime::Fun::new(move |args: {params}| {item}({args}))");
        self.text(match place {
            Some(place) => format!("({{ let shared = {place}.clone(); {function} }})"),
            None => function,
        });
    }

    /// What a closure must capture of the variables at `indices`: each one's position and holder.
    fn holders(&self, indices: &[usize]) -> Vec<(usize, Holder)> {
        let positions = indices.iter().map(|index| self.variables.len() - 1 - index);
        let holder = |position: usize| Some((position, self.variables[position].holder.clone()?));
        positions.filter_map(holder).collect()
    }

    /// Runs `inside` with each captured variable read from its copy, the matching one of `places`.
    fn with_captures(
        &mut self,
        captured: Vec<(usize, Holder)>,
        places: impl IntoIterator<Item = String>,
        inside: impl FnOnce(&mut Self),
    ) {
        for ((position, holder), place) in captured.iter().zip(places) {
            self.variables[*position].holder = Some(Holder {
                place,
                ..holder.clone()
            });
        }
        inside(self);
        for (position, holder) in captured {
            self.variables[position].holder = Some(holder);
        }
    }

    /// Statements that bind `params` to the Rust variables `args`, and then return the body's value.
    fn body<G, T>(
        &mut self,
        params: &[SomePat],
        args: &[String],
        body: &Term<G, T>,
        tail: Tail<'_>,
    ) {
        self.scope(|out| {
            for (pat, arg) in params.iter().zip(args) {
                out.bind(pat, |out| out.text(arg));
            }
            out.text("return Ok(");
            out.expression(body, tail);
            out.text(");");
        });
    }

    pub fn closure<G, F>(&mut self, lambda: &Lambda<G, F>) {
        let captured = self.holders(lambda.captures());
        let copies = self.fresh_names("captured", captured.len());
        self.block(|out| {
            for ((_, holder), copy) in captured.iter().zip(&copies) {
                out.statement(format_args!("let {copy} = {}.clone()", holder.place));
            }
            lambda.open(|_, params, body| {
                let args = out.fresh_names("arg", params.parts().len());
                out.text("runtime::Fun::new(move |");
                out.tuple(args.len(), |out, index| out.text(&args[index]));
                let types = out.rust_type(&params.rep());
                out.text(format_args!(": {types}|"));
                out.result_type(body.rep());
                out.with_captures(captured, copies, |out| {
                    out.block(|out| out.body(params.parts(), &args, body, None))
                });
                out.text(")");
            });
        });
    }

    /// Statements that define `functions`, and bring them into scope.
    pub fn items<G, H>(&mut self, functions: &Functions<G, H>) {
        let (captured, shared) = (self.holders(functions.captures()), self.fresh("shared"));
        let holder = (!captured.is_empty()).then(|| self.share(&shared, &captured));
        let param = |it: &Holder| format!("{shared}: &{}", it.rust_type);
        let first = holder.as_ref().map(param);
        let binders = functions.binders().list();
        let names: Vec<_> = binders.iter().map(|it| self.fresh(&it.name)).collect();
        self.variables.extend(names.iter().map(|name| Variable {
            holder: holder.clone(),
            item: Some(name.clone()),
        }));
        let places = (0..).map(|field| format!("{shared}.{field}"));
        self.with_captures(captured, places, |out| {
            for (name, lambda) in names.iter().zip(functions.lambdas()) {
                lambda.open(|lambda| out.item(name, first.clone(), lambda));
                out.line(Break::Space);
            }
        });
    }

    /// Statements that put what a group captures behind the reference `name`.
    fn share(&mut self, name: &str, captured: &[(usize, Holder)]) -> Holder {
        let record = self.fresh("Shared");
        let types = captured.iter().map(|(_, it)| it.rust_type.clone());
        self.list_of((&format!("struct {record}("), ")"), types);
        self.end();
        let copies = captured.iter().map(|it| format!("{}.clone()", it.1.place));
        let open = format!("let {name} = &runtime::Rc::new({record}(");
        self.list_of((&open, "))"), copies);
        self.end();
        Holder {
            place: format!("(*{name})"),
            rust_type: format!("runtime::Rc<{record}>"),
        }
    }

    /// The body is in a loop, which a call to itself in tail position starts again.
    fn item<G, F>(&mut self, name: &str, first: Option<String>, lambda: &Lambda<G, F>) {
        lambda.open(|_, pats, body| {
            let params = &self.fresh_names("arg", pats.parts().len());
            let typed = params.iter().zip(pats.parts());
            let typed =
                typed.map(|(name, pat)| format!("mut {name}: {}", self.rust_type(pat.rep())));
            let all: Vec<_> = first.into_iter().chain(typed).collect();
            self.list_of((&format!("fn {name}("), ")"), all);
            self.result_type(body.rep());
            self.block(|out| {
                out.text("'again: loop ");
                out.block(|out| {
                    out.body(pats.parts(), params, body, Some(&Running { name, params }))
                });
            });
        });
    }

    pub fn call<G, F>(&mut self, function: &Term<G, F>, args: &[SomeTerm<G>], tail: Tail<'_>) {
        let arg = |out: &mut Self, index: usize| args[index].open(|arg| out.expression(arg, None));
        let item = function.open(|node| match node {
            Node::Var(var) => Some(self.variable(var.index()).clone()),
            _ => None,
        });
        let Some((name, holder)) = item.and_then(|it| Some((it.item?, it.holder))) else {
            self.value(function);
            self.text(".call(");
            self.tuple(args.len(), arg);
            return self.text(")?");
        };
        if let Some(running) = tail.filter(|running| running.name == name) {
            return self.block(|out| {
                out.tuple(args.len(), |out, index| out.text(&running.params[index]));
                out.text(" = ");
                out.tuple(args.len(), arg);
                out.end();
                out.text("continue 'again");
            });
        }
        let first = holder.map_or(String::new(), |it| format!("&{}, ", it.place));
        self.list((&format!("{name}({first}"), ")?"), args.len(), arg);
    }
}
