//! An interpreter that grows in five steps, after Weaver's thesis on InterpreterLib. Each step is
//! a module that uses the earlier ones and changes none of them.
//!
//! Run it with `cargo run --example modular_interpreter --features modular`.

mod basic;
mod floats;
mod quotes;
mod reify;
mod steps;
mod typed;

use std::error::Error;
use welltyped::SomeRep;
use welltyped::modular::stock::{Arith, Basic, Boolean, Bridge, Check, Func};
use welltyped::modular::{Sum, Tree, update};
use welltyped::prelude::*;

use floats::{Floats, Numeric, Overloaded};
use quotes::{Meta, Quotes};

fn main() -> Result<(), Box<dyn Error>> {
    println!("1. Four fragments");
    let program: Tree<Basic> = Func::call(basic::factorial(), Arith::num(10));
    println!("   {program}");
    println!("   = {:?}: {}", program.eval()?, program.check()?);
    let through_a_cell: Tree<Basic> = basic::factorial_through_a_cell(10);
    println!("   through a cell = {:?}", through_a_cell.eval()?);
    let open: Tree<Basic> = Func::call(basic::factorial(), Func::var("n"));
    let compiled = open
        .to_term::<HList![i64], i64>(&["n"])?
        .compile(Closures)?;
    println!("   compiled, for 20 = {}", compiled.call(hlist![20])?);

    println!("2. Floats, by update");
    let area: Tree<Numeric> = Floats::float(0.5) * Floats::float(3.0) * Floats::float(4.0);
    println!("   {area} = {:?}", floats::run(&area)?);
    if let Err(error) = area.fold(&mut Check::new()) {
        println!("   the old checker still says: {error}");
    }
    let checked = area.fold_with(&update(Sum, Overloaded), &mut Bridge::new())?;
    println!(
        "   as a term = {:?}",
        checked.to_term::<HNil, f64>()?.eval(hlist![])?
    );

    println!("3. Increment and decrement, removed by transform");
    let sugared = steps::power(1.5, 4);
    let power: Tree<Numeric> = steps::remove(&sugared);
    println!("   {sugared}");
    println!("   {power}");

    println!("4. Evaluation directed by types, through sequence");
    println!("   = {:?}", typed::run(&power)?);

    println!("5. Quote and unquote, by switch");
    let choice = Boolean::if_(Boolean::bool(true), Arith::num(1), Arith::num(2));
    show_stages(Quotes::quote(Arith::num(10) + Quotes::unquote(choice)))?;
    let scale = Func::lambda("x", SomeRep::INT, Func::var("x") * Func::var("k"));
    let code = Quotes::quote(Func::call(Quotes::unquote(scale), Arith::num(7)));
    show_stages(Func::let_("k", Arith::num(2) * 3, code))
}

fn show_stages(program: Tree<Meta>) -> Result<(), Box<dyn Error>> {
    let code = quotes::generate(&program)?;
    println!("   {program}");
    println!("   gives {code}, which gives {:?}", quotes::run(&code)?);
    Ok(())
}
