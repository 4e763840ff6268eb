//! The verifier: checks the types and the ownership of the [IR](crate::ir) before a back end gets it.
//!
//! Every local has a declared type, so each instruction is type-checked on its own. What depends on
//! the path is found by forward data-flow analysis: whether a local may be empty, whether it may
//! still own a value, and which variants it may be. Each jump joins those facts into its label, and
//! the code after a label is checked again if they grew. In lowered code they seldom do.
//!
//! Borrows need no lifetimes. A borrowed local can only get a parameter, an input or a constant, all
//! of which outlive the call, and nothing moves out of one or changes it.
#![forbid(unsafe_code)]

/// Returns the formatted complaint unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($complaint:tt)*) => {
        if !$condition {
            return Err(format!($($complaint)*));
        }
    };
}

mod flow;
mod rules;
mod states;

use crate::ir::{Decl, Function, FunctionId, Instr, Kind, MAX_LEAVES, Module, Type};
use crate::layout::Layouts;
use std::ops::Deref;
use welltyped_core::{Fault, FaultKind, Hidden, Scope, Shape, SomeRep};

/// The most locals, instructions, arguments and cases in one function. Compilers hold offsets in
/// frames and code in 32 bits, and a term's size does not count its patterns.
const MAX_FUNCTION_SIZE: usize = 1 << 24;

/// The error says which rule is broken.
type Checked<T = ()> = Result<T, String>;

/// A module that the verifier has accepted. Back ends take no other.
pub struct Verified(Module);

impl Verified {
    /// Verifies `module` as the code of a term of type `result`, whose variables are those of `scope`.
    pub fn new(module: Module, scope: &Scope<Hidden<'_>>, result: &SomeRep) -> Result<Self, Fault> {
        if !module.functions.iter().all(offsets_fit) {
            let message = "a function of the term is too large to compile";
            return Err(Fault::new(FaultKind::Memory, message));
        }
        let invalid = |position: usize, complaint: String| {
            let message =
                format!("the compiler made invalid code, in function {position}: {complaint}");
            Fault::new(FaultKind::Backend, message)
        };
        let variables = scope.binders().map(|binder| &binder.rep);
        check_main(&module, variables, result).map_err(|it| invalid(0, it))?;
        let mut layouts = Layouts::default();
        // A body relies on the headers of the functions that it calls.
        for check in [check_header, flow::check_body] {
            for (position, function) in module.functions.iter().enumerate() {
                check(&module, function, &mut layouts).map_err(|it| invalid(position, it))?;
            }
        }
        Ok(Verified(module))
    }

    /// The module, to take apart or change.
    pub fn into_module(self) -> Module {
        self.0
    }
}

impl Deref for Verified {
    type Target = Module;

    fn deref(&self) -> &Module {
        &self.0
    }
}

fn offsets_fit(function: &Function) -> bool {
    let parts = function.lines.iter().map(|line| match &line.instr {
        Instr::Call(results, _, args) => 1 + results.len() + args.len(),
        Instr::Switch(_, _, cases, _) => 1 + cases.len(),
        _ => 1,
    });
    (function.locals.len() + parts.sum::<usize>()).max(function.labels) <= MAX_FUNCTION_SIZE
}

fn lookup<'m, T>(items: &'m [T], position: usize, what: &str) -> Checked<&'m T> {
    (items.get(position)).ok_or_else(|| format!("there is no {what} {position}"))
}

fn inputs_of<'m>(module: &'m Module, function: &Function) -> Checked<&'m [Type]> {
    match function.inputs {
        Some(position) => Ok(lookup(&module.inputs, position, "list of inputs")?),
        None => Ok(&[]),
    }
}

impl Type {
    fn is(&self, rep: &SomeRep) -> bool {
        matches!(self, Type::Value(own) if own == rep)
    }
}

/// Whether Rust can call `function` with inputs that start with `inputs`, and gets a `result`.
fn is_entry_for<'r>(
    function: &Function,
    inputs: &[Type],
    mut given: impl Iterator<Item = &'r SomeRep>,
    result: &SomeRep,
) -> bool {
    function.is_entry
        && inputs
            .iter()
            .all(|ty| given.next().is_some_and(|rep| ty.is(rep)))
        && matches!(&function.results[..], [only] if only.ty.is(result))
}

fn check_main<'r>(
    module: &Module,
    variables: impl Iterator<Item = &'r SomeRep>,
    result: &SomeRep,
) -> Checked {
    let main = lookup(&module.functions, 0, "function")?;
    let fits = is_entry_for(main, inputs_of(module, main)?, variables, result);
    ensure!(fits, "it is not an entry of the term's type");
    Ok(())
}

/// The type that `function` has as a value: the one that its adapter calls.
fn value_type<'m>(module: &'m Module, function: &Function) -> Checked<&'m SomeRep> {
    let FunctionId(adapter) = function.adapter.ok_or("a function value has no adapter")?;
    let adapter = lookup(&module.functions, adapter, "function")?;
    if let [Type::OwnFunction(rep), inputs @ ..] = inputs_of(module, adapter)?
        && let Shape::Fun(params, result) = rep.shape()
        && is_entry_for(adapter, inputs, params.iter(), result)
    {
        return Ok(rep);
    }
    Err("an adapter is not an entry of its function's type".into())
}

fn check_header(module: &Module, function: &Function, layouts: &mut Layouts) -> Checked {
    let results = &function.results[..];
    for decl in function.locals.iter().chain(results) {
        let fits = match &decl.ty {
            Type::Value(rep) if decl.kind.is_word() || rep.is_scalar() => {
                layouts.boxed(rep).kind == decl.kind
            }
            _ => !decl.kind.is_word(),
        };
        ensure!(fits, "{} cannot be stored as {:?}", decl.ty, decl.kind);
    }
    let params = function.locals.get(..function.params);
    let params = params.ok_or("it has more parameters than locals")?;
    let has = |decls: &[Decl], kind| decls.iter().any(|it| it.kind == kind);
    ensure!(!has(params, Kind::Owned), "a parameter is owned");
    ensure!(!has(results, Kind::Borrowed), "a result is borrowed");
    ensure!(results.len() <= MAX_LEAVES, "it has too many results");
    ensure!(
        !function.is_entry || (params.len(), results.len()) == (0, 1),
        "an entry takes no parameter and gives one result"
    );
    if function.adapter.is_some() {
        let rep = value_type(module, function)?;
        let (wanted, result) = crate::layout::signature(rep);
        let fits = params == layouts.params(wanted) && *results == *layouts.of(result).leaves;
        let fits = fits && !function.is_entry;
        ensure!(fits, "its signature is not that of `{rep}`");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{Function, MAX_FUNCTION_SIZE, offsets_fit};
    use crate::ir::Decl;

    #[test]
    fn a_frame_whose_offsets_could_wrap_is_refused() {
        let mut function = Function {
            locals: vec![Decl::INT; MAX_FUNCTION_SIZE],
            ..Function::default()
        };
        assert!(offsets_fit(&function));
        function.locals.push(Decl::INT);
        assert!(!offsets_fit(&function));
    }
}
